#include "daemon/events/event_quota.h"

#include <iterator>
#include <utility>

namespace hostgraph {

void EventQuota::Add(PackedEvent event, absl::FunctionRef<void(uint64_t id)> on_dropped) {
  event.ForEachHost([&](Address host) {
    event.is_surplus = event.is_surplus || tally_.CountOf(number_, host) >= kEventsPerHost;
  });
  AddToTally(event);
  Lane& lane = event.is_surplus ? surplus_ : ordinary_;
  lane.bytes += event.MemoryBytes();
  lane.entries.push_back({.event = std::move(event), .serial = ++last_serial_});

  if (ordinary_.entries.size() > kMaxEvents) on_dropped(DropOldest(ordinary_));
  if (!surplus_.entries.empty() && surplus_.entries.front().serial + kMaxEvents <= last_serial_)
    on_dropped(DropOldest(surplus_));
}

bool EventQuota::Replace(PackedEvent event) {
  for (Lane* lane : {&ordinary_, &surplus_}) {
    const auto entry = std::ranges::lower_bound(lane->entries, event.id, {}, IdOf);
    if (entry == lane->entries.end() || entry->event.id != event.id) continue;
    event.is_surplus = entry->event.is_surplus;
    RemoveFromTally(entry->event);
    AddToTally(event);
    lane->bytes = lane->bytes - entry->event.MemoryBytes() + event.MemoryBytes();
    entry->event = std::move(event);
    return true;
  }
  return false;
}

// Surplus goes first, but keeps a little room, so that a sweep's newest events can be seen.
uint64_t EventQuota::DropOne() {
  return DropOldest(surplus_.bytes > event_bytes() / 16 ? surplus_ : ordinary_);
}

void EventQuota::ForEach(uint64_t after, uint64_t until, bool newest_first,
                         absl::FunctionRef<void(const PackedEvent&)> visit) const {
  const auto visit_entry = [&](const Entry& entry) { visit(entry.event); };
  for (const Lane* lane : {&ordinary_, &surplus_}) {
    const auto first = std::ranges::upper_bound(lane->entries, after, {}, IdOf);
    const auto last = std::ranges::upper_bound(first, lane->entries.end(), until, {}, IdOf);
    if (newest_first) {
      std::for_each(std::reverse_iterator(last), std::reverse_iterator(first), visit_entry);
    } else {
      std::for_each(first, last, visit_entry);
    }
  }
}

void EventQuota::AddToTally(const PackedEvent& event) {
  if (!event.is_surplus) event.ForEachHost([&](Address host) { tally_.Add(number_, host); });
}

void EventQuota::RemoveFromTally(const PackedEvent& event) {
  if (!event.is_surplus) event.ForEachHost([&](Address host) { tally_.Remove(number_, host); });
}

uint64_t EventQuota::DropOldest(Lane& lane) {
  const PackedEvent& event = lane.entries.front().event;
  const uint64_t id = event.id;
  RemoveFromTally(event);
  NoteDropped(id);
  lane.bytes -= event.MemoryBytes();
  lane.entries.pop_front();
  return id;
}

}  // namespace hostgraph
