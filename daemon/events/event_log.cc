#include "daemon/events/event_log.h"

#include <algorithm>

#include "daemon/events/event_kind.h"

namespace hostgraph {
namespace {

size_t BytesOf(const Event& event) {
  constexpr size_t kAllocatorOverhead = 32;
  size_t bytes = sizeof event + kAllocatorOverhead + (event.hosts.size() * sizeof(Address)) +
                 (event.times.size() * sizeof(Time));
  for (const Event::Value& value : event.values) {
    const auto* text = std::get_if<std::string>(&value);
    bytes += sizeof value + (text == nullptr ? 0 : text->size());
  }
  return bytes;
}

}  // namespace

void EventLog::SetCountedOrigins(const EventKind& kind,
                                 const std::vector<std::shared_ptr<const EventOrigin>>& origins) {
  const MutexLock lock(mutex_);
  std::erase_if(counters_, [&](const Counter& counter) {
    return counter.origin->kind == &kind && std::ranges::count(origins, counter.origin) == 0;
  });
  for (const auto& origin : origins) {
    if (std::ranges::count(counters_, origin, &Counter::origin) == 0)
      counters_.push_back({.origin = origin});
  }
}

void EventLog::Raise(const Event& event) {
  const MutexLock lock(mutex_);
  const auto counter = std::ranges::find(counters_, event.origin, &Counter::origin);
  if (counter != counters_.end()) ++counter->raised;
  Keep(event);
}

void EventLog::Keep(const Event& event) {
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
  const MutexLock lock(mutex_);
  if (last_id_ == 0) newest_dropped_id_ = event.id - 1;
  last_id_ = event.id - 1;
  Keep(event);
}

void EventLog::Clear() {
  const MutexLock lock(mutex_);
  events_.clear();
  used_bytes_ = 0;
  dropped_ = newest_dropped_id_ = 0;
  for (Counter& counter : counters_) counter.raised = 0;
}

void EventLog::SkipIds(uint64_t count) {
  const MutexLock lock(mutex_);
  last_id_ += count;
}

EventLog::EventPage EventLog::List(const Selection& selection, Page page,
                                   std::pmr::memory_resource* memory) const {
  Listing<Event> listing(page, memory);
  const auto offer = [&](const Event& event) {
    if ((selection.kind == nullptr || selection.kind == event.origin->kind) &&
        (!selection.watch || *selection.watch == event.origin->watch) &&
        (!selection.host || std::ranges::count(event.hosts, *selection.host) > 0)) {
      listing.Append(event);
    }
  };
  const MutexLock lock(mutex_);
  const auto first = std::ranges::upper_bound(events_, selection.after, {}, &Event::id);
  if (selection.newest_first) {
    std::for_each(events_.rbegin(), std::reverse_iterator(first), offer);
  } else {
    std::for_each(first, events_.end(), offer);
  }
  return {.events = std::move(listing), .complete = selection.after >= newest_dropped_id_};
}

void EventLog::AddTo(Report& report) const {
  const MutexLock lock(mutex_);
  for (const auto& [origin, raised] : counters_) {
    report.events.push_back({.kind = origin->kind->name, .watch = origin->watch, .raised = raised});
  }
  report.dropped_events = dropped_;
  report.memory["events"] = used_bytes_;
}

size_t EventLog::MemoryBytes() const {
  const MutexLock lock(mutex_);
  return used_bytes_;
}

}  // namespace hostgraph
