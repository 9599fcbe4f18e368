#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/model/networks.h"
#include "core/query/conversations.h"

namespace hostgraph {

// Where a conversation's client and server are.
enum class Zone : uint8_t {
  kLocalToLocal,
  kLocalToInternet,
  kInternetToLocal,
  kMulticast,  // At either end.
  kInternetToInternet,
};

constexpr auto NamesOf(Zone /*tag*/) {
  return std::to_array<std::string_view>({"local_to_local", "local_to_internet",
                                          "internet_to_local", "multicast",
                                          "internet_to_internet"});
}

struct ZoneTotals {
  static constexpr size_t kMostNamed = 10;

  Zone zone{};
  Activity traffic{};  // Of both directions.
  size_t services = 0;
  std::vector<Service> heaviest{};  // Most bytes first.
};

// Sums conversations by zone. One with an end in none of the three networks is left out.
class ZoneSums {
 public:
  // `networks` are those of the settings.
  ZoneSums(const GraphView& view, std::span<const Network> networks);

  void Add(const Conversation& row);

  // Every zone, in order.
  std::vector<ZoneTotals> List() const;

 private:
  enum class Side : uint8_t { kMulticast, kLocal, kInternet, kNone };

  // Addresses from `first` up to `end` that are all on one side.
  struct Run {
    Address first;
    std::optional<Address> end;
    Side side = Side::kNone;
  };

  // `run` is where the last such host was, and the next one often is.
  Side SideOf(Address host, size_t& run) const;

  const GraphView& view_;
  std::vector<Run> runs_;  // Rising, and without holes.
  size_t client_run_ = 0;
  size_t server_run_ = 0;
  QueryMap<uint64_t, Activity> sums_;  // By zone and service.
};

}  // namespace hostgraph
