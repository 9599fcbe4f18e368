#pragma once

#include <deque>
#include <optional>

#include "core/query/listing.h"
#include "core/status/report.h"
#include "core/sync/mutex.h"
#include "daemon/events/event.h"

namespace hostgraph {

// The newest events of every kind, with rising ids, and how many were raised. Thread-safe.
class EventLog {
 public:
  static constexpr size_t kMaxEvents = 100'000;

  struct Selection {
    uint64_t after = 0;
    const EventKind* kind = nullptr;  // Null for all.
    std::optional<std::string> watch{};
    bool newest_first = false;
    std::optional<Address> host{};
  };

  // A copy, so that nobody waits while it is written out.
  struct EventPage {
    Listing<Event> events;
    bool complete = true;  // False if events after the given id are gone.
  };

  explicit EventLog(size_t memory_bytes) : memory_bytes_(memory_bytes) {}

  // These, and no others of the kind, have a counter from now on. A new one starts at zero.
  void SetCountedOrigins(const EventKind& kind,
                         const std::vector<std::shared_ptr<const EventOrigin>>& origins);

  // Counts the event, and keeps it under the next id. The oldest leave when there are too many for
  // count or memory.
  void Raise(const Event& event);

  // Keeps an event of an earlier run under its own id, and does not count it.
  void Restore(const Event& event);
  void SkipIds(uint64_t count);

  // For a replay that starts over: events and counts go, and ids go on.
  void Clear();

  EventPage List(const Selection& selection, Page page, std::pmr::memory_resource* memory) const;

  void AddTo(Report& report) const;
  size_t MemoryBytes() const;

 private:
  struct Counter {
    std::shared_ptr<const EventOrigin> origin;
    uint64_t raised = 0;
  };

  void Keep(const Event& event) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  size_t memory_bytes_;
  mutable Mutex mutex_;
  std::deque<Event> events_ ABSL_GUARDED_BY(mutex_);
  std::vector<Counter> counters_ ABSL_GUARDED_BY(mutex_);
  size_t used_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t last_id_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t dropped_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t newest_dropped_id_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace hostgraph
