#include <gmock/gmock.h>
#include <sys/stat.h>

#include <filesystem>

#include "tests/e2e/follow_fixture.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

TEST_F(Follow, WaitsForThePathItsHeaderAndTheEndOfALine) {
  Start();
  EXPECT_EQ(Source("state"), "down");
  EXPECT_EQ(Source("kind"), "log");
  EXPECT_THAT(Source("warning"), HasSubstr("No such file"));
  Append(log_, "bytes,time,");
  ASSERT_TRUE(Eventually([&] { return Source("state") == "live"; }));
  Append(log_, "dst,src\r\n");
  ASSERT_TRUE(Eventually([&, since = WallClock()] { return WallClock() > since + 300ms; }));
  const std::string row = fmt::format("100,{},192.0.2.1,10.0.0.1", Seconds(WallClock()));
  Append(log_, row + "\r\n" + row);
  ASSERT_TRUE(HasRead(100));
  Append(log_, "7\r\n");
  rows_ = 2;
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/hosts/10.0.0.17", "/out/bytes"), 100);
  EXPECT_THAT(Source("warning"), Not(HasSubstr("No such file")));
}

TEST_F(Follow, OldRowsOfTheFirstStartAreLateAndEarlierFilesAreLeft) {
  Append(log_ + ".1", "src,dst,time,bytes\n10.9.9.9,192.0.2.1,1700000000,100\n");
  fs::last_write_time(log_ + ".1", fs::file_time_type::clock::now() - 1s);
  Append(log_, kHeader + Rows(3, 20min));
  Start();
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/status", "/totals/late"), 3);
  EXPECT_THAT(Source("warning"), HasSubstr("lateness=30m"));
  EXPECT_FALSE(daemon_->Field("/v1/edges", "/complete").as_bool());
}

TEST_F(Follow, AFutureRowDoesNotMoveTheClock) {
  Append(log_, kHeader + Rows(1, -2h));
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), HasSubstr("in the future"));
  EXPECT_LE(ParseTime(daemon_->Field("/v1/status", "/clock").as_string()).value(), WallClock());
}

TEST_F(Follow, BadAndOverlongLinesAreCountedOnce) {
  Append(log_, kHeader + Rows(2));
  Append(log_, std::string(300'000, 'x') + "\n10.0.0.1,192.0.2.1,never,1\n" + Rows(2));
  Start();
  ExpectEachRowOnce();
  EXPECT_EQ(Number("/v1/status", "/totals/skipped/bad_row"), 2);
  Stop();
  Append(log_, Rows(1));
  Start();
  ExpectEachRowOnce();
  EXPECT_EQ(daemon_->Metric("hostgraph_skipped_frames_total"), 0);
}

TEST_F(Follow, RefusesAPipeAndSaysThatACompressedFileDoesNotGrow) {
  ASSERT_EQ(mkfifo(log_.c_str(), 0600), 0);
  const Ending ending = RunToEnd({kProgram, "run", "--follow", log_});
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.output, HasSubstr("neither a regular file nor a folder"));

  Gzip(scratch_.Write("old.log", kHeader + Rows(1)));
  followed_ = scratch_.Path("old.log.gz");
  Start();
  EXPECT_TRUE(Warns("it is compressed"));
}

}  // namespace
}  // namespace hostgraph
