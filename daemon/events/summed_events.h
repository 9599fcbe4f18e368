#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>

#include "core/watch/watcher.h"
#include "daemon/events/event_log.h"

namespace hostgraph {

// One watch's events that stand for many matches of a host. Each is raised with its first match,
// so that the alert is not late and a stop loses nothing, and then grows in place.
class SummedEvents {
 public:
  // After this long a host gets a new event, so that whoever follows ids learns that it goes on.
  static constexpr Duration kLongest = std::chrono::minutes(5);

  // `ordinary` is the origin of the watch's other events.
  explicit SummedEvents(const EventOrigin& ordinary);

  void Add(const Watcher::Sum& sum, Time tick, EventLog& log);

  // Events that have not grown since before `time` grow no more.
  void CloseBefore(Time time);

 private:
  struct Open {
    Event event;
    uint64_t matches = 0;
    bool is_lower_bound = false;
    Time last_seen{};
  };

  static void AddTo(Open& open, const Watcher::Sum& sum, Time tick);

  std::shared_ptr<const EventOrigin> origin_;
  std::map<Address, Open> open_;
};

}  // namespace hostgraph
