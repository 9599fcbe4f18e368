#pragma once

#include <cstdint>
#include <optional>

#include "core/query/conversations.h"
#include "core/query/sums_by_turns.h"

namespace hostgraph {

struct ServiceUse {
  Service service{0};
  Activity traffic{};  // Of both directions.
  uint64_t clients = 0;
  uint64_t servers = 0;
};

// Sums conversations by their service. If their hosts are too many to count at once, it needs the
// same conversations again.
class ServiceSums {
 public:
  explicit ServiceSums(GraphView& view)
      : view_(view), uses_(view.memory()), roles_(view.budget(), /*shares=*/4) {}

  void Add(const Conversation& row);

  // Comes after each reading. Returns whether another has to follow.
  bool FinishReading();

  // Most bytes first; equals by service.
  Listing<ServiceUse> List(Page page) const;

 private:
  // A host as a client or as a server of one service.
  struct Role {
    friend bool operator==(const Role&, const Role&) = default;
    friend size_t hash_value(const Role& role) {  // NOLINT(readability-identifier-naming): Boost's.
      return hash_value(role.host) +
             (Hasher::kOdd * ((2 * role.service) + (role.is_server ? 1 : 0)));
    }

    Address host;
    uint32_t service = 0;
    bool is_server = false;
  };

  struct IsThere {
    void Add(IsThere /*again*/) {}
  };

  void Note(const Role& role, std::optional<Role>& last);

  GraphView& view_;
  QueryMap<uint32_t, ServiceUse> uses_;
  SumsByTurns<Role, IsThere> roles_;
  std::optional<Role> last_client_;
  std::optional<Role> last_server_;
  bool is_first_reading_ = true;
};

// In the order of ServiceSums::List.
Listing<ServiceUse> ListServices(GraphView& view, const Filter& filter,
                                 const ConversationSelection& selection, Page page);

}  // namespace hostgraph
