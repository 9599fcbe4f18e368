#pragma once

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>

#include "daemon/events/host_tally.h"
#include "daemon/events/packed_event.h"

namespace hostgraph {

// The kept events of one watch, or of one kind that has no watches.
//
// It keeps its newest kMaxEvents. An event with a host that has kEventsPerHost here already is
// surplus: it stays only while it is among those newest, and pushes out nothing but surplus. So a
// quota holds at most twice kMaxEvents.
class EventQuota {
 public:
  static constexpr size_t kMaxEvents = 100'000;
  static constexpr size_t kEventsPerHost = 5'000;

  // `number` sets its hosts apart in the tally, which outlives it.
  EventQuota(HostTally& tally, uint64_t number) : tally_(tally), number_(number) {}

  // Its id is the highest so far. `on_dropped` is told of the events that leave for it.
  void Add(PackedEvent event, absl::FunctionRef<void(uint64_t id)> on_dropped);

  // Puts it in the place of the event with its id, if that is still here.
  bool Replace(PackedEvent event);

  // To free memory. It is not empty. Returns the id of the event that left.
  uint64_t DropOne();

  // Visits the events with ids in (after, until], for the most part oldest or newest first.
  void ForEach(uint64_t after, uint64_t until, bool newest_first,
               absl::FunctionRef<void(const PackedEvent&)> visit) const;

  bool empty() const { return ordinary_.entries.empty() && surplus_.entries.empty(); }
  size_t event_bytes() const { return ordinary_.bytes + surplus_.bytes; }

  // Zero if none was dropped.
  uint64_t newest_dropped_id() const { return newest_dropped_id_; }
  void NoteDropped(uint64_t id) { newest_dropped_id_ = std::max(newest_dropped_id_, id); }

 private:
  struct Entry {
    PackedEvent event;
    uint64_t serial;  // Counts this quota's events only.
  };

  struct Lane {
    std::deque<Entry> entries;  // By rising id.
    size_t bytes = 0;
  };

  static uint64_t IdOf(const Entry& entry) { return entry.event.id; }

  void AddToTally(const PackedEvent& event);
  void RemoveFromTally(const PackedEvent& event);
  uint64_t DropOldest(Lane& lane);

  HostTally& tally_;  // Counts what is not surplus.
  uint64_t number_;
  Lane ordinary_;
  Lane surplus_;
  uint64_t last_serial_ = 0;
  uint64_t newest_dropped_id_ = 0;
};

}  // namespace hostgraph
