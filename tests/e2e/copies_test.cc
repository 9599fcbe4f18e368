#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/e2e/live_fixture.h"
#include "tests/support/scratch.h"

namespace hostgraph {
namespace {

TEST(Copies, OfTwoFilesAreWarnedOfUntilTheyAreLeftOut) {
  const Scratch scratch;
  std::vector<Packet> packets;
  for (Duration at = 0s; at < 10s; at += 1s) packets.push_back(Tcp(at, Host(1), Host(2)));
  Words words{"replay", scratch.Write("a.pcap", synthetic::Pcap(packets)),
              scratch.Write("b.pcap", synthetic::Pcap(packets))};
  const RunningDaemon twice(words);
  EXPECT_EQ(twice.Field("/v1/edges/10.0.0.1/10.0.0.2", "/packets"), 20);
  EXPECT_TRUE(twice.Logs("deduplicate=true"));

  words.insert(words.end(), {"--set", "deduplicate=true"});
  const RunningDaemon once(words);
  EXPECT_EQ(once.Field("/v1/edges/10.0.0.1/10.0.0.2", "/packets"), 10);
  EXPECT_EQ(once.Field("/v1/status", "/totals/packets"), 10);
  EXPECT_EQ(once.Field("/v1/status", "/totals/skipped/duplicate"), 10);
  EXPECT_GT(once.Metric("hostgraph_memory_bytes{structure=\"copies\"}"), 0);
  EXPECT_EQ(once.LogCount("deduplicate"), 0);
}

// Each end reports a packet for an interval of its own.
TEST(Copies, OfBothEndsInACloudLogCountOnceAndKeepTheirRefusal) {
  const Scratch scratch;
  const std::string log = scratch.Write(
      "flows.log",
      "interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action\n"
      "eni-a 10.0.0.1 10.0.0.2 50001 22 6 3 180 1714986000 1714986030 ACCEPT\n"
      "eni-b 10.0.0.1 10.0.0.2 50001 22 6 3 180 1714986000 1714986030 REJECT\n"
      "eni-a 10.0.0.1 10.0.0.3 50001 443 6 1 60 1714986000 1714986050 ACCEPT\n"
      "eni-c 10.0.0.1 10.0.0.3 50001 443 6 1 60 1714986020 1714986055 ACCEPT\n");
  const RunningDaemon daemon({"replay", log, "--set", "deduplicate=true"});
  EXPECT_EQ(Columns(daemon.Field("/v1/edges", "/items"), {"dst", "bytes", "packets"}),
            "10.0.0.2 180 3, 10.0.0.3 60 1");
  EXPECT_EQ(Columns(daemon.Field("/v1/edges?outcome=refused", "/items"), {"dst", "packets"}),
            "10.0.0.2 3");
}

TEST_F(Live, CountsOnceWhatBothEndsOfALinkCapture) {
  const RunningDaemon daemon(Command({"-i", "a1", "--set", "deduplicate=true"}));
  Send("a1", 50);
  EXPECT_TRUE(
      Eventually([&] { return daemon.Field("/v1/status", "/totals/skipped/duplicate") == 50; }));
  EXPECT_TRUE(Counts(daemon, 50));
}

}  // namespace
}  // namespace hostgraph
