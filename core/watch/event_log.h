#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/address.h"
#include "core/model/time.h"
#include "core/query/listing.h"

namespace hostgraph {

enum class EventKind : uint8_t { kWatch, kFirstContact };

constexpr auto NamesOf(EventKind /*tag*/) {
  return std::to_array<std::string_view>({"watch", "first_contact"});
}

// What the events of one watch have in common. It outlives a reload.
struct EventOrigin {
  friend bool operator==(const EventOrigin&, const EventOrigin&) = default;

  EventKind kind = EventKind::kWatch;
  std::string watch{};
  std::vector<std::string> roles{};  // What each host of an event stands for.
};

struct Event {
  uint64_t id = 0;
  Time time;
  std::shared_ptr<const EventOrigin> origin;
  std::vector<Address> hosts;
  std::vector<Time> times{};  // A witness for each pattern edge.
};

// The newest events, with rising ids. Not thread-safe.
class EventLog {
 public:
  static constexpr size_t kMaxEvents = 100'000;

  struct Selection {
    uint64_t after = 0;
    std::optional<EventKind> kind{};
    std::optional<std::string> watch{};
    bool newest_first = false;
    std::optional<Address> host{};
  };

  explicit EventLog(size_t memory_bytes) : memory_bytes_(memory_bytes) {}

  // Gives the event the next id. The oldest leave when there are too many for count or memory.
  void Add(const Event& event);

  Listing<Event> List(const Selection& selection, Page page,
                      std::pmr::memory_resource* memory) const;

  // Takes an event of an earlier run, with its id.
  void Restore(const Event& event);
  void SkipIds(uint64_t count) { last_id_ += count; }

  uint64_t dropped() const { return dropped_; }
  uint64_t newest_dropped_id() const { return newest_dropped_id_; }
  size_t MemoryBytes() const { return used_bytes_; }

 private:
  size_t memory_bytes_;
  size_t used_bytes_ = 0;
  std::deque<Event> events_;
  uint64_t last_id_ = 0;
  uint64_t dropped_ = 0;
  uint64_t newest_dropped_id_ = 0;
};

}  // namespace hostgraph
