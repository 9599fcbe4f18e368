#include <fmt/format.h>
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// Five log in to 10.0.0.9, which then tries 8000 hosts. Other chains come before and meanwhile.
class Sweep : public testing::Test {
 protected:
  static std::vector<Packet> Packets() {
    std::vector<Packet> packets;
    const auto login = [&](Duration at, uint32_t src, uint32_t dst) {
      packets.push_back(Tcp(at, Host(src), Host(dst), 100, 22));
    };
    login(0s, 20, 21);
    login(0s, 21, 22);
    for (uint32_t user = 1; user <= 5; ++user) login(1s, user, 9);
    for (uint32_t i = 0; i < 8000; ++i) login(2s + (i * 1ms), 9, 1000 + i);
    login(9999ms, 30, 31);
    login(9999ms, 31, 32);
    return packets;
  }

  Scratch scratch_;
  std::string capture_ = scratch_.Write("a.pcap", synthetic::Pcap(Packets()));
  std::string config_ = scratch_.Write(
      "c.yaml",
      "watches:\n  hop: {edges: '?a -tcp/22-> ?b -tcp/22-> ?c', ordered: true, within: 10m}");
};

TEST_F(Sweep, IsOneEventBesideTheRealChainsAlsoAfterARestart) {
  const std::string history = "history.dir=" + scratch_.Path("history");
  const auto expect_events = [](const RunningDaemon& daemon) {
    EXPECT_EQ(daemon.Field("/v1/events?kind=watch", "/total"), 1003);
    EXPECT_EQ(daemon.Field("/v1/events?kind=watch&host=10.0.0.20", "/total"), 1);
    EXPECT_EQ(daemon.Field("/v1/events?kind=watch&host=10.0.0.30", "/total"), 1);
    EXPECT_EQ(Columns(daemon.Field("/v1/events?kind=watch&offset=1001&limit=1", "/items"),
                      {"summed_host", "matches", "lower_bound", "last_seen", "hosts/?b"}),
              "10.0.0.9 39000 false 2024-05-06T09:00:09Z 10.0.0.9");
    EXPECT_EQ(daemon.Field("/v1/events?kind=first_contact", "/total"), 8009);
  };
  {
    const RunningDaemon daemon({"replay", capture_, "-c", config_, "--set", history});
    expect_events(daemon);
    EXPECT_EQ(daemon.LogCount("10.0.0.9 is in too many matches to list"), 1);
    EXPECT_EQ(daemon.Metric(R"(hostgraph_watch_summed_matches_total{watch="hop"})"), 39'000);
    EXPECT_EQ(daemon.Metric(R"(hostgraph_events_total{kind="watch",watch="hop"})"), 1003);
  }
  const std::string empty = scratch_.Write("empty.pcap", synthetic::PcapHeader());
  expect_events(RunningDaemon({"replay", empty, "-c", config_, "--set", history}));
}

TEST_F(Sweep, IsCountedOnceWhenTheReplayStartsOver) {
  std::vector<Packet> packets = Packets();
  packets.push_back(Tcp(1min, Host(40), Host(41)));
  packets.push_back(Tcp(2min, Host(40), Host(41)));
  packets.push_back(Tcp(0s, Host(40), Host(41)));
  const RunningDaemon daemon(
      {"replay", scratch_.Write("b.pcap", synthetic::Pcap(packets)), "-c", config_});
  EXPECT_EQ(daemon.Field("/v1/events", "/total"), 1003);
  EXPECT_EQ(daemon.Field("/v1/events?offset=1001", "/items/0/matches"), 39'000);
  EXPECT_EQ(daemon.Metric(R"(hostgraph_watch_summed_matches_total{watch="hop"})"), 39'000);
}

TEST_F(Sweep, IsSeenWithTheLeastMemoryToo) {
  const RunningDaemon daemon({"replay", capture_, "-c", config_, "--set", "memory_limit=64MiB"});
  EXPECT_EQ(daemon.Field("/v1/events?host=10.0.0.20", "/total"), 1);
}

TEST_F(Sweep, IsPlainInTheEventsCommand) {
  EXPECT_THAT(
      RunToEnd({kProgram, "events", "--limit", "2", "-r", capture_, "-c", config_}).output,
      testing::HasSubstr("stands for 39000 matches with 10.0.0.9 until 2024-05-06T09:00:09Z"));
}

}  // namespace
}  // namespace hostgraph
