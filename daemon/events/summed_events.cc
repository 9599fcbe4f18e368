#include "daemon/events/summed_events.h"

#include <utility>

#include "daemon/system/log.h"

namespace hostgraph {

SummedEvents::SummedEvents(const EventOrigin& ordinary) {
  EventOrigin origin = ordinary;
  origin.value_names = {"summed_host", "matches", "lower_bound", "last_seen"};
  origin_ = std::make_shared<const EventOrigin>(std::move(origin));
}

void SummedEvents::Add(const Watcher::Sum& sum, Time tick, EventLog& log) {
  Open& open = open_[sum.host];
  // A tick without matches only marks the count as a lower bound, which needs no new event.
  if (open.event.id != 0 && (tick - open.event.time < kLongest || sum.matches == 0)) {
    AddTo(open, sum, tick);
    if (log.Amend(open.event)) return;
  }
  open = {.event = {.time = tick,
                    .origin = origin_,
                    .hosts = {sum.example.hosts.begin(), sum.example.hosts.end()},
                    .times = {sum.example.times.begin(), sum.example.times.end()}}};
  AddTo(open, sum, tick);
  open.event.id = log.Raise(open.event);
  Log(LogLevel::kWarning,
      "watch {} fired at {}: {} is in too many matches to list; event {} sums them, {}{} so far",
      origin_->watch, FormatTime(tick), sum.host.ToString(), open.event.id,
      sum.is_lower_bound ? "at least " : "", sum.matches);
}

void SummedEvents::CloseBefore(Time time) {
  std::erase_if(open_, [&](const auto& entry) { return entry.second.last_seen < time; });
}

void SummedEvents::AddTo(Open& open, const Watcher::Sum& sum, Time tick) {
  open.matches += sum.matches;
  open.is_lower_bound = open.is_lower_bound || sum.is_lower_bound;
  open.last_seen = tick;
  open.event.values = {sum.host.ToString(), open.matches, open.is_lower_bound, FormatTime(tick)};
}

}  // namespace hostgraph
