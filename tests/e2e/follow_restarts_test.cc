#include <gmock/gmock.h>

#include "tests/e2e/follow_fixture.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

TEST_F(Follow, RowsOfTheDowntimeKeepTheirTimesAndLeaveNoGap) {
  Start();
  const Time began = Ceil(WallClock(), 100ms);
  Append(log_, kHeader + Rows(2));
  ExpectEachRowOnce();
  Stop();
  const Time written = WallClock();
  Append(log_, Rows(2, -10ms));
  ASSERT_TRUE(Eventually([&] { return WallClock() > written + 2s; }));
  Start();
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/status", "/totals/late"), 0);
  EXPECT_EQ(Number("/v1/status", "/totals/bytes"), 200);
  EXPECT_TRUE(IsCompleteSince(began));
}

TEST_F(Follow, BesideFlowsItWaitsForItsBookmarkAndTheDowntimeIsAGap) {
  const Words flows{"--flows", fmt::format("127.0.0.1:{}", FreePort())};
  Append(log_, kHeader + Rows(2));
  Start(flows);
  ExpectEachRowOnce();
  const Time stopped = WallClock();
  Stop();
  Append(log_, Rows(2));
  Start(flows);
  ExpectEachRowOnce();
  EXPECT_FALSE(IsCompleteSince(stopped));
}

TEST_F(Follow, RowsSpreadOverSavedAndUnsavedTicksSurviveKills) {
  Append(log_, ZeekHeader());
  for (int round = 0; round < 3; ++round) {
    Start({"--set", "lateness=3s"});
    const Time written = WallClock();
    for (const int seconds : {0, 2, 60}) Append(log_, ZeekRow(seconds));
    ASSERT_TRUE(HasSavedUntil(written - 1500ms));
    Kill();
  }
  Start();
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/hosts/192.0.2.1?tier=history", "/in/connections"), rows_);
}

TEST_F(Follow, ALargeBacklogSurvivesAKill) {
  Append(log_, kHeader + Rows(60'000, 1h));
  const Words small{"--set", "memory_limit=128MiB", "--set", "resolution=1s"};
  Start(small);
  ASSERT_TRUE(
      Eventually([&] { return daemon_->Field("/v1/status", "/history/saved_until").is_string(); }));
  Kill();
  Start({"--set", "resolution=1s", "--set", "http.query_timeout=1m"});
  ExpectEachRowOnce();
}

TEST_F(Follow, ResumesFarIntoAFileWithItsHeaderAndLineNumbers) {
  Append(log_, "dst,src,time,bytes\n");
  const std::string row = fmt::format("192.0.2.1,10.0.0.1,{},0\n", Seconds(WallClock()));
  for (int i = 0; i < 200; ++i) Append(log_, row);
  for (int i = 0; i < 400; ++i) Append(log_, fmt::format("#{:50000}\n", ""));
  Append(log_, fmt::format("192.0.2.1,10.0.0.1,{},100\n", Seconds(WallClock())));
  Start();
  ASSERT_TRUE(HasRead(100));
  Stop();
  Append(log_, fmt::format("192.0.2.1,10.0.0.2,never,1\n192.0.2.1,10.0.0.2,{},100\n",
                           Seconds(WallClock())));
  rows_ = 2;
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), HasSubstr("line 603"));
}

TEST_F(Follow, RunningTotalsAreNotCountedAgainAfterARestart) {
  const auto total = [&](int bytes, const char* action) {
    Append(log_, fmt::format("eventtime={} devname=\"fw\" logid=\"0000000013\" type=\"traffic\" "
                             "subtype=\"forward\" srcip=10.0.0.1 srcport=40000 dstip=192.0.2.1 "
                             "dstport=443 sessionid=7 proto=6 action=\"{}\" duration=0 sentbyte={} "
                             "rcvdbyte=0 sentpkt={} rcvdpkt=0\n",
                             WallClock().time_since_epoch().count(), action, bytes, bytes / 20));
  };
  total(60, "accept");
  Start();
  ASSERT_TRUE(HasRead(60));
  EXPECT_EQ(Source("format"), "fortigate");
  Stop();
  total(100, "close");
  rows_ = 1;
  Start();
  ExpectEachRowOnce();
}

TEST_F(Follow, DeduplicatesTwoLogsAcrossARestart) {
  const std::string other = scratch_.Path("other.log");
  const Words both{"--follow", other, "--set", "deduplicate=true"};
  const std::string first = ZeekHeader() + ZeekRow(2);
  Append(log_, first);
  Append(other, first);
  Start(both);
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/status", "/totals/skipped/duplicate"), 1);
  Stop();
  const std::string second = ZeekRow(2);
  Append(log_, second);
  Append(other, second);
  Start(both);
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/status", "/totals/bytes"), 100);
  EXPECT_EQ(Number("/v1/status", "/totals/skipped/duplicate"), 1);
}

TEST_F(Follow, BackupAndRepairKeepTheBookmark) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  Stop();
  const std::string copy = scratch_.Path("copy");
  const std::string repaired = scratch_.Path("repaired");
  ASSERT_EQ(RunToEnd({kProgram, "backup", "--dir", history_, copy}).status, 0);
  ASSERT_EQ(RunToEnd({kProgram, "repair", copy, repaired}).status, 0);
  // Nor does a replay in between lose it.
  const std::string later = "10.1.1.1 10.2.2.2 " + Seconds(WallClock() + 200ms);
  ASSERT_NO_THROW(RunningDaemon({"replay", scratch_.Write("other", later), "--set",
                                 "resolution=100ms", "--set", "history.dir=" + repaired}));
  history_ = repaired;
  Append(log_, Rows(1));
  Start();
  ExpectEachRowOnce();
}

TEST_F(Follow, KeepsTheBookmarksOfTheLast64PathsThatAreNotFollowed) {
  const auto follow_others = [&](int first, int count) {
    followed_ = scratch_.Path(fmt::format("other{}", first));
    Words more;
    for (int i = first + 1; i < first + count; ++i)
      more.insert(more.end(), {"--follow", scratch_.Path(fmt::format("other{}", i))});
    Start(more);
    ASSERT_TRUE(HasSavedUntil(WallClock()));
  };
  Append(log_, kHeader + Rows(2));
  Start();
  ExpectEachRowOnce();
  Stop();
  follow_others(0, 64);
  EXPECT_THAT(daemon_->process().Output(), Not(HasSubstr("forgetting")));
  Stop();
  follow_others(64, 1);
  EXPECT_THAT(daemon_->process().Output(), HasSubstr("forgetting how far " + log_));
  EXPECT_THAT(daemon_->process().Output(), Not(HasSubstr("far " + scratch_.Path("other"))));
  Stop();
  followed_ = log_;
  Start();
  EXPECT_TRUE(HasRead(200));  // A first start again.
}

}  // namespace
}  // namespace hostgraph
