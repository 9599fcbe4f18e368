#include <array>

#include "daemon/events/event_kind.h"

namespace hostgraph {

extern const EventKind kWatchEvent;
extern const EventKind kFirstContactEvent;

EventKinds AllEventKinds() {
  static constexpr std::array kKinds{&kWatchEvent, &kFirstContactEvent};
  return kKinds;
}

}  // namespace hostgraph
