#include <csignal>

#include "tests/e2e/live_fixture.h"

namespace hostgraph {
namespace {

TEST_F(Live, CapturesSeveralInterfacesAndAgesWhenIdle) {
  AddPair("b");
  const RunningDaemon daemon(Command({"-i", "b0", "--set", "window=4s"}));
  Send("a1", 300);
  Send("a1", 50, 22);
  Send("b1", 200);
  EXPECT_TRUE(Counts(daemon, 500));
  EXPECT_EQ(Columns(daemon.Field("/v1/status", "/sources"), {"name", "packets"}), "a0 300, b0 200");
  EXPECT_TRUE(Eventually([&] { return daemon.Field("/v1/status", "/hosts") == 0; }));
}

TEST_F(Live, ReopensAnInterfaceThatComesBack) {
  const RunningDaemon daemon(Command({}));
  Link({"set", "a0", "down"});
  EXPECT_TRUE(ReadinessBecomes(daemon, 503));
  Link({"set", "a0", "up"});
  EXPECT_TRUE(ReadinessBecomes(daemon, 200));

  Link({"delete", "a0"});
  EXPECT_TRUE(ReadinessBecomes(daemon, 503));
  EXPECT_EQ(daemon.Metric("hostgraph_source_up"), 0);
  AddPair("a");
  ASSERT_TRUE(daemon.Logs("capturing again"));
  Send("a1", 10);
  EXPECT_TRUE(Counts(daemon, 10));
  EXPECT_EQ(daemon.Send("/readyz").status, 200);
}

TEST_F(Live, ThreadsShareAnInterfaceAndCountEachPacketOnce) {
  const RunningDaemon daemon(Command({"--set", "capture.threads=3"}));
  const RunningDaemon neighbour(Command({"--set", "capture.threads=2"}));
  Send("a1", 600);
  EXPECT_TRUE(Counts(daemon, 600));
  EXPECT_TRUE(Counts(neighbour, 600));

  Link({"delete", "a0"});
  EXPECT_TRUE(ReadinessBecomes(daemon, 503));
  AddPair("a");
  ASSERT_TRUE(Eventually([&] { return daemon.LogCount("capturing again") == 3; }));
  Send("a1", 400);
  EXPECT_TRUE(Counts(daemon, 1000));
  EXPECT_EQ(Columns(daemon.Field("/v1/status", "/sources"), {"name", "packets"}), "a0 1000");
}

TEST_F(Live, CountsWhatTheKernelDrops) {
  RunningDaemon daemon(Command({"--set", "capture.buffer=1MiB"}));
  daemon.process().Signal(SIGSTOP);
  Send("a1", 30'000);
  daemon.process().Signal(SIGCONT);
  const std::string drops =
      R"(hostgraph_dropped_packets_total{source="a0",reason="kernel_buffer"})";
  EXPECT_TRUE(Eventually(
      [&] { return daemon.Metric(drops) + daemon.Metric("hostgraph_packets_total") == 30'000; }));
  EXPECT_GT(daemon.Metric(drops), 0);
}

TEST_F(Live, OnlyHeadersTakeRoomInTheBufferAlsoWithoutAFilter) {
  RunningDaemon daemon(
      {"run", "-i", "a0", "--set", "capture.buffer=4MiB", "--set", "resolution=100ms"});
  daemon.process().Signal(SIGSTOP);
  Send("a1", 4000, 443, /*padding=*/1400);
  daemon.process().Signal(SIGCONT);
  EXPECT_TRUE(Counts(daemon, 4000));
}

TEST_F(Live, WarnsThatAnySeesTrafficTwice) {
  const RunningDaemon daemon({"run", "-i", "any"});
  EXPECT_TRUE(daemon.Logs("twice"));
}

}  // namespace
}  // namespace hostgraph
