#include <gmock/gmock.h>

#include <boost/json/serialize.hpp>

#include "daemon/events/event_json.h"
#include "tests/daemon/storage/history_rig.h"

namespace hostgraph {
namespace {

extern const EventKind kHeavyEdge;

// A kind that the program does not have, made as any further one would be.
class HeavyEdgeDetector final : public Detector {
 public:
  explicit HeavyEdgeDetector(const DetectorSetup& setup) : log_(setup.log) {
    log_.SetCountedOrigins(kHeavyEdge, {origin_});
  }

  void OnNewEdge(const TimedRecord& timed, Time /*history_began*/) override {
    log_.Raise({.time = timed.tick,
                .origin = origin_,
                .hosts = {timed.record.src},
                .values = {timed.record.traffic.bytes, 0.25, "two\nlines"}});
  }

 private:
  EventLog& log_;
  std::shared_ptr<const EventOrigin> origin_ = std::make_shared<EventOrigin>(EventOrigin{
      .kind = &kHeavyEdge, .roles = {"sender"}, .value_names = {"bytes", "share", "note"}});
};

const EventKind kHeavyEdge{.name = "heavy",
                           .stored_as = 200,
                           .make_detector = MakeDetector<HeavyEdgeDetector>,
                           .add_fields = [](const Event& event, boost::json::object& fields) {
                             fields["hosts"] = HostsByRole(event);
                           }};

std::string CountsOf(const Events& events) {
  Report report;
  events.AddTo(report);
  std::string text;
  for (const auto& [kind, watch, raised] : report.events)
    text += fmt::format("{}={} ", kind, raised);
  return text;
}

TEST(Events, AFurtherKindIsCountedAndRestoredAsItselfWithItsValues) {
  std::vector kinds(AllEventKinds().begin(), AllEventKinds().end());
  kinds.push_back(&kHeavyEdge);
  HistoryRig rig;
  HistoryWriter& writer = rig.Open(kinds);
  writer.Add(TickOf(0s, {{1, 2}, {3, 4}}));
  writer.Finish(std::nullopt);
  EXPECT_EQ(CountsOf(rig.events()), "first_contact=2 heavy=2 ");

  rig.Open(kinds);
  EXPECT_EQ(CountsOf(rig.events()), "first_contact=0 heavy=0 ");
  const auto restored = rig.AllEvents();
  ASSERT_EQ(restored.size(), 4);
  EXPECT_EQ(restored[2].origin->kind->name, "first_contact");
  EXPECT_EQ(EventJson(restored[3]), (boost::json::object{{"id", 4},
                                                         {"kind", "heavy"},
                                                         {"time", FormatTime(At(0s))},
                                                         {"hosts", {{"sender", "10.0.0.3"}}},
                                                         {"bytes", 1},
                                                         {"share", 0.25},
                                                         {"note", "two\\x0alines"}}));

  EXPECT_THAT([&] { rig.Open(); },
              testing::ThrowsMessage<StorageError>(testing::HasSubstr("unknown kind 200")));
}

TEST(Events, AFurtherKindHasAQuotaOfItsOwn) {
  const std::vector kinds{AllEventKinds()[1], &kHeavyEdge};
  const Settings settings;
  Events events(settings, MemoryPlan::For(settings, 0), false, 1, kinds);
  for (uint32_t i = 0; i < 60'000; ++i)
    events.OnNewEdge({.tick = At(0s), .record = {Host(i), Host(i + 1), {}, Sent(1)}}, At(0s));
  const auto all = events.log().List({}, {}, std::pmr::get_default_resource());
  EXPECT_EQ(all.total, 120'000);
  EXPECT_TRUE(all.complete);
}

TEST(Events, NoTwoKindsShareANameOrAStoredNumber) {
  for (const EventKind* kind : AllEventKinds()) {
    EXPECT_EQ(std::ranges::count(AllEventKinds(), kind->name, &EventKind::name), 1);
    EXPECT_EQ(std::ranges::count(AllEventKinds(), kind->stored_as, &EventKind::stored_as), 1);
  }
}

TEST(Events, FirstContactsKeepToTheirNetworksAndWaitForLearning) {
  HistoryRig rig;
  rig.settings.first_contact = {.networks = {"n"}, .hosts = HostsOf(Host(1)), .learning = 1min};
  HistoryWriter& writer = rig.Open();
  writer.Add(TickOf(0s, {{1, 2}}));
  writer.Add(TickOf(59s, {{1, 3}}));
  writer.Add(TickOf(60s, {{1, 2}, {2, 1}, {4, 5}, {1, 1}}));
  EXPECT_EQ(rig.Contacts(), "2>1 1>1 ");
}

}  // namespace
}  // namespace hostgraph
