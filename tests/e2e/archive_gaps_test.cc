#include <gtest/gtest.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <memory>
#include <thread>
#include <vector>

#include "daemon/events/events.h"
#include "daemon/storage/archive/sender.h"
#include "daemon/storage/graph_store.h"
#include "daemon/storage/history/history.h"
#include "daemon/system/machine.h"
#include "tests/e2e/archive_fixture.h"
#include "tests/support/flow_exports.h"

namespace hostgraph {
namespace {

Gap GapOf(Duration from, Duration to, Shortfall reason = Shortfall::kDropped) {
  return {.range = {.from = At(from), .to = At(to)}, .reason = reason};
}

Gap BeforeFirstCapture(Duration to) {
  return {.range = {.to = At(to)}, .reason = Shortfall::kNotCapturing};
}

SealedTick TickWith(Duration at, const std::vector<Gap>& gaps = {}) {
  SealedTick tick{.start = At(at), .records = {{Host(1), Host(2), {}, Sent(1)}}};
  for (const Gap& gap : gaps) tick.gaps.Add(gap);
  return tick;
}

// The parameter says whether sensors have a history.
class ArchiveGaps : public ArchiveFixture, public testing::WithParamInterface<bool> {
 protected:
  ArchiveGaps() { servers_[0].Start(); }

  // One run of a sensor that seals these ticks, and stops cleanly.
  void RunSensor(const std::string& name, const std::vector<SealedTick>& ticks) const {
    Settings settings;
    settings.archive.url = server().url();
    settings.archive.sensor = name;
    settings.archive.interval = 50ms;
    if (GetParam()) settings.history.dir = scratch_.Path(name);
    const MemoryPlan plan = MemoryPlan::For(settings, 1);
    Events events(settings, plan, /*live=*/false, 1);
    GraphStore graph(settings, plan, /*live=*/false, 1, events);
    const auto history =
        GetParam() ? Must(History::Open(settings, plan, /*live=*/false, graph, events)) : nullptr;
    ArchiveSender sender(settings, plan, /*live=*/false, history.get());
    for (const SealedTick& tick : ticks) {
      if (history) history->Push(tick, /*may_wait=*/true);
      sender.Push(tick);
    }
    if (history) history->Finish(std::nullopt);
    sender.Finish();
    ASSERT_TRUE(Eventually([&] { return sender.MakeReport().sent_until > ticks.back().start; }));
  }

  bool IsComplete(const std::string& parameters) const {
    return asker_.Field("/v1/edges?tier=archive" + parameters, "/complete").as_bool();
  }

  static std::string During(Duration from, Duration to) {
    return fmt::format("&from={}&to={}", FormatTime(At(from)), FormatTime(At(to)));
  }

  RunningDaemon asker_{Command({"run"}, {"http.query_timeout=1m"})};
};

TEST_P(ArchiveGaps, MakeTheirOwnTimeAndSensorIncomplete) {
  // The last is shorter than the archive's unit of time, and comes without any record.
  SealedTick idle = TickWith(50s, {GapOf(45s + 100us, 45s + 200us)});
  idle.records.clear();
  RunSensor("lossy", {TickWith(0s), TickWith(20s, {GapOf(10s, 12s, Shortfall::kNotCapturing)}),
                      TickWith(40s, {GapOf(30s, 31s, Shortfall::kMoved)}), idle});
  RunSensor("sound", {TickWith(0s), TickWith(50s)});
  EXPECT_FALSE(IsComplete(""));
  EXPECT_TRUE(IsComplete("&sensor=sound"));
  for (const Duration at : {10s, 11s, 30s, 45s})
    EXPECT_FALSE(IsComplete(During(at, at + 1s))) << at.count();
  EXPECT_TRUE(IsComplete(During(0s, 10s)));
  EXPECT_TRUE(IsComplete(During(12s, 30s)));
  EXPECT_EQ(asker_.Field("/v1/analytics/components?tier=archive", "/complete"), false);
}

TEST_P(ArchiveGaps, TimeBeforeASensorBeganIsNoLossOfTheFleet) {
  RunSensor("early", {TickWith(0s, {BeforeFirstCapture(0s)}), TickWith(200s)});
  RunSensor("late", {TickWith(100s, {BeforeFirstCapture(100s)}), TickWith(200s)});
  EXPECT_TRUE(IsComplete(""));
  EXPECT_TRUE(IsComplete("&sensor=late"));
  EXPECT_TRUE(IsComplete(During(0s, 200s)));
  EXPECT_FALSE(IsComplete(During(0s, 200s) + "&sensor=late"));
  EXPECT_FALSE(IsComplete(During(-10s, 200s)));
}

TEST_P(ArchiveGaps, TheTimeBetweenTwoRunsIsOne) {
  RunSensor("one", {TickWith(0s, {BeforeFirstCapture(0s)}), TickWith(9s)});
  // Only a history knows of the run before. Flows bring traffic from before the start.
  const Gap downtime =
      GetParam() ? GapOf(10s, 100s, Shortfall::kNotCapturing) : BeforeFirstCapture(100s);
  RunSensor("one", {TickWith(95s, {downtime}), TickWith(109s)});
  EXPECT_FALSE(IsComplete(""));
  EXPECT_FALSE(IsComplete(During(50s, 51s)));
  EXPECT_TRUE(IsComplete(During(0s, 10s)));
  EXPECT_TRUE(IsComplete(During(100s, 110s)));
}

TEST_P(ArchiveGaps, ManySmallOnesTakeFewRows) {
  std::vector<Gap> gaps;
  for (int i = 1; i <= 900; ++i) gaps.push_back(GapOf(i * 2s, (i * 2s) + 1s));
  RunSensor("one", {TickWith(0s), TickWith(2000s, gaps)});
  EXPECT_EQ(server().Query("SELECT uniqExact(since) FROM hostgraph.spans WHERE kind = 1"), "104");
  EXPECT_FALSE(IsComplete(During(1800s, 1801s)));
  EXPECT_TRUE(IsComplete(During(1801s, 2000s)));
}

TEST_P(ArchiveGaps, AnyNumberOfThemCanBeAskedAbout) {
  RunSensor("one", {TickWith(0s), TickWith(400'000s)});
  server().Query(
      "INSERT INTO hostgraph.spans (sensor, stream, kind, since, until) SELECT 'one', number, 1, "
      "toInt64(1714986000000 + number * 2000), toInt64(1714986001000 + number * 2000) FROM "
      "numbers(150000)");
  EXPECT_FALSE(IsComplete(During(200'000s, 200'001s)));
  EXPECT_TRUE(IsComplete(During(200'001s, 200'002s)));
}

TEST_P(ArchiveGaps, ALiveSensorThatIsRestartedMarksItsDowntime) {
  const uint16_t port = FreePort();
  const auto run = [&](int flows_by_now) {
    const RunningDaemon sensor(Command({"run", "--flows", fmt::format("127.0.0.1:{}", port)},
                                       {"archive.sensor=one", "resolution=100ms", "lateness=100ms",
                                        GetParam() ? History() : "history.dir="}));
    boost::asio::io_context context;
    using boost::asio::ip::udp;
    udp::socket(context, udp::v4())
        .send_to(boost::asio::buffer(flow_exports::V5()),
                 {boost::asio::ip::address_v4::loopback(), port});
    ASSERT_TRUE(Eventually([&] {
      const Reply reply = asker_.Send("/v1/hosts/10.0.0.1?tier=archive");
      return reply.status == 200 && reply.Json().at_pointer("/out/packets") == 10 * flows_by_now;
    }));
  };
  run(1);
  const Time stopped = Ceil(WallClock(), 100ms);
  std::this_thread::sleep_until(stopped + 500ms);
  const std::string downtime =
      fmt::format("&from={}&to={}", FormatTime(stopped + 100ms), FormatTime(stopped + 200ms));
  run(2);
  EXPECT_FALSE(IsComplete(downtime));
  EXPECT_TRUE(IsComplete("&from=" + FormatTime(WallClock() + 1s)));
}

INSTANTIATE_TEST_SUITE_P(WithAndWithoutHistory, ArchiveGaps, testing::Bool());

}  // namespace
}  // namespace hostgraph
