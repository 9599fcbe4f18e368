#include "core/watch/event_log.h"

#include <algorithm>

namespace hostgraph {
namespace {

size_t BytesOf(const Event& event) {
  constexpr size_t kAllocatorOverhead = 32;
  return sizeof event + kAllocatorOverhead + (event.hosts.size() * sizeof(Address)) +
         (event.times.size() * sizeof(Time));
}

}  // namespace

void EventLog::Add(const Event& event) {
  events_.emplace_back(event).id = ++last_id_;
  used_bytes_ += BytesOf(event);
  while (events_.size() > kMaxEvents || used_bytes_ > memory_bytes_) {
    used_bytes_ -= BytesOf(events_.front());
    newest_dropped_id_ = events_.front().id;
    ++dropped_;
    events_.pop_front();
  }
}

void EventLog::Restore(const Event& event) {
  if (last_id_ == 0) newest_dropped_id_ = event.id - 1;
  last_id_ = event.id - 1;
  Add(event);
}

Listing<Event> EventLog::List(const Selection& selection, Page page,
                              std::pmr::memory_resource* memory) const {
  Listing<Event> listing(page, memory);
  const auto offer = [&](const Event& event) {
    if (selection.kind.value_or(event.origin->kind) == event.origin->kind &&
        (!selection.watch || *selection.watch == event.origin->watch) &&
        (!selection.host || std::ranges::count(event.hosts, *selection.host) > 0)) {
      listing.Append(event);
    }
  };
  const auto first = std::ranges::upper_bound(events_, selection.after, {}, &Event::id);
  if (selection.newest_first) {
    std::for_each(events_.rbegin(), std::reverse_iterator(first), offer);
  } else {
    std::for_each(first, events_.end(), offer);
  }
  return listing;
}

}  // namespace hostgraph
