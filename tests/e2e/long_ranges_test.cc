#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <vector>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// Three hours from 09:00. Each second one of ten hosts sends 100 bytes to the Internet.
class LongRanges : public testing::Test {
 protected:
  static constexpr uint32_t kPackets = 3 * 3600;

  LongRanges() {
    std::vector<Packet> packets;
    packets.reserve(kPackets);
    for (uint32_t i = 0; i < kPackets; ++i)
      packets.push_back(Tcp(i * 1s, Host(1 + (i % 10)), Ip("198.51.100.7")));
    capture_ = scratch_.Write("hours.pcap", synthetic::Pcap(packets));
  }

  Words Replay(const std::string& file) const {
    return {"replay", file, "--set", "window=5m", "--set", "history.dir=" + dir_};
  }
  Words Restart() { return Replay(scratch_.Write("empty.pcap", synthetic::Pcap({}))); }

  static void AwaitSums(const RunningDaemon& daemon) {
    ASSERT_TRUE(Eventually([&] {
      return daemon.Metric("hostgraph_history_sums_bytes") > 0 &&
             daemon.Metric("hostgraph_history_sums_pending") == 0;
    }));
  }

  Scratch scratch_;
  std::string dir_ = scratch_.Path("history");
  std::string capture_;
};

TEST_F(LongRanges, AutoTurnsToTheHistoryOnlyWhenTheRangeNeedsIt) {
  const RunningDaemon daemon(Replay(capture_));
  const auto ask = [&](const std::string& range) {
    const auto answer = daemon.Ask("/v1/hosts/198.51.100.7?tier=auto" + range);
    EXPECT_EQ(answer.at("complete"), true);
    return fmt::format("{} {}", answer.at("tier").as_string().c_str(),
                       answer.at("in").at("packets").as_int64());
  };
  EXPECT_EQ(ask(""), "window 300");
  EXPECT_EQ(ask("&from=11:58"), "window 120");
  EXPECT_EQ(ask("&from=11:50"), "history 600");
  EXPECT_EQ(ask("&from=09:30&to=11:10"), "history 6000");
  EXPECT_EQ(daemon.Field("/v1/changes?tier=auto&from=11:58", "/tier"), "history");
  EXPECT_EQ(daemon.Field("/v1/analytics/pagerank?tier=auto&from=09:00", "/total"), 11);
}

TEST_F(LongRanges, WithoutHistoryAutoIsTheWindowAndSaysWhatItLacks) {
  const RunningDaemon daemon({"replay", capture_, "--set", "window=5m"});
  const auto answer = daemon.Ask("/v1/edges?tier=auto&from=10:00");
  EXPECT_EQ(answer.at("tier"), "window");
  EXPECT_EQ(answer.at("complete"), false);
}

TEST_F(LongRanges, TheOverviewHasTheListsOfTheSingleRoutes) {
  const RunningDaemon daemon(Replay(capture_));
  AwaitSums(daemon);
  for (const std::string scope : {"?limit=3", "?limit=3&tier=history&from=09:20&connected=true"}) {
    const auto overview = daemon.Ask("/v1/overview" + scope);
    for (const std::string list : {"hosts", "edges", "services"}) {
      const auto alone = daemon.Ask(fmt::format("/v1/{}{}", list, scope));
      EXPECT_EQ(overview.at(list).at("items"), alone.at("items"));
      EXPECT_EQ(overview.at(list).at("total"), alone.at("total"));
    }
  }
  EXPECT_EQ(Columns(daemon.Field("/v1/overview", "/zones"), {"zone", "bytes"}),
            "local_to_local 0, local_to_internet 30000, internet_to_local 0, multicast 0, "
            "internet_to_internet 0");
}

TEST_F(LongRanges, AStoreWithoutSumsGetsThemAndDamagedOnesCostNoAnswer) {
  RunningDaemon(Replay(capture_)).Ask("/v1/status");
  std::filesystem::remove_all(dir_ + "/sums");
  const RunningDaemon daemon(Restart());
  AwaitSums(daemon);
  for (const auto& file : std::filesystem::directory_iterator(dir_ + "/sums"))
    std::fstream(file.path()).seekp(20).write("damage", 6);
  const auto answer = daemon.Ask("/v1/services?tier=history");
  EXPECT_EQ(answer.at("complete"), true);
  EXPECT_EQ(answer.at_pointer("/items/0/packets"), kPackets);
  EXPECT_TRUE(daemon.Logs("fails its checksum; no traffic is lost"));
  EXPECT_TRUE(
      Eventually([&] { return daemon.Metric("hostgraph_history_sums_damaged_total") == 3; }));
}

}  // namespace
}  // namespace hostgraph
