#include <algorithm>

#include "daemon/events/event_json.h"
#include "daemon/events/event_kind.h"

namespace hostgraph {

extern const EventKind kFirstContactEvent;

namespace {

// Raises an event when one host sends to another for the first time that history knows of.
class FirstContactDetector final : public Detector {
 public:
  explicit FirstContactDetector(const DetectorSetup& setup)
      : settings_(setup.settings.first_contact), log_(setup.log) {
    event_.origin =
        std::make_shared<EventOrigin>(EventOrigin{.kind = &kFirstContactEvent,
                                                  .roles = {"src", "dst"},
                                                  .value_names = {"service", "outcome"}});
    if (!setup.settings.history.dir.empty())
      log_.SetCountedOrigins(kFirstContactEvent, {event_.origin});
  }

  void OnNewEdge(const TimedRecord& timed, Time history_began) override {
    const TickRecord& record = timed.record;

    if (timed.tick - history_began < settings_.learning) return;
    if (!settings_.hosts.Contains(record.src) && !settings_.hosts.Contains(record.dst)) return;
    event_.time = timed.tick;
    event_.hosts = {record.src, record.dst};
    event_.values = {record.label.service().ToString(),
                     std::string(NameOf(record.label.outcome()))};
    log_.Raise(event_);
  }

 private:
  Settings::FirstContact settings_;
  EventLog& log_;
  Event event_;  // Reused, as a scan raises very many.
};

}  // namespace

const EventKind kFirstContactEvent{
    .name = "first_contact",
    .stored_as = 1,
    .make_detector = MakeDetector<FirstContactDetector>,
    .add_fields = [](const Event& event, boost::json::object& fields) {
      const boost::json::object hosts = HostsByRole(event);
      fields.insert(hosts.begin(), hosts.end());
    }};

}  // namespace hostgraph
