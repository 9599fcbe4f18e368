#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "tests/e2e/follow_fixture.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

TEST_F(Follow, ReadsOnInARenamedFile) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  fs::rename(log_, log_ + ".1");
  Append(log_, kHeader + Rows(2));
  ASSERT_TRUE(HasRead(400));
  Append(log_ + ".1", Rows(1));
  ExpectEachRowOnce();
  Kill();
  Start();
  ExpectEachRowOnce();
}

TEST_F(Follow, FinishesTheCopyOfATruncatedFile) {
  for (const std::string& path : {log_, scratch_.Path("logs")}) {
    followed_ = path;
    history_ += "x";
    rows_ = 0;
    fs::remove(log_);
    fs::remove(log_ + ".1");
    Append(log_, kHeader + Rows(2));
    Start();
    ASSERT_TRUE(HasRead(200));
    daemon_->process().Signal(SIGSTOP);
    Append(log_, Rows(2));
    fs::copy_file(log_, log_ + ".1");
    fs::resize_file(log_, 0);
    Append(log_, kHeader + Rows(6));  // Longer than before, so its size shows nothing.
    daemon_->process().Signal(SIGCONT);
    ExpectEachRowOnce();
    EXPECT_THAT(Source("warning"), Not(HasSubstr("missing")));
    Stop();
  }
}

TEST_F(Follow, TruncationWithoutACopyIsAGapAndAHoleIsSkipped) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  fs::resize_file(log_, 0);
  fs::resize_file(log_, 200'000);
  Append(log_, kHeader + Rows(2));
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), HasSubstr("truncated, and no copy"));
  EXPECT_FALSE(daemon_->Field("/v1/edges", "/complete").as_bool());
}

TEST_F(Follow, ASiblingWithTheSameHeaderIsNoCopy) {
  followed_ = scratch_.Path("logs");
  Append(log_, kHeader + Rows(5));
  Append(scratch_.Path("logs/other.log"), kHeader);
  Start();
  ASSERT_TRUE(HasRead(500));
  fs::resize_file(log_, 0);
  ASSERT_TRUE(Warns("truncated, and no copy"));
  Append(scratch_.Path("logs/other.log"), Rows(8));
  ExpectEachRowOnce();
}

TEST_F(Follow, ACopyThatLacksTheLastRowIsNotReadAgainAfterARestart) {
  followed_ = scratch_.Path("logs");
  Append(log_, kHeader + Rows(5));
  Start();
  ASSERT_TRUE(HasRead(500));
  fs::copy_file(log_, log_ + ".1");
  Append(log_, Rows(1));
  ASSERT_TRUE(HasRead(600));
  fs::resize_file(log_, 0);
  Append(log_, kHeader + Rows(2));
  ExpectEachRowOnce();
  Stop();
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), Not(HasSubstr("missing")));
}

TEST_F(Follow, AFileReplacedByALongerCopyIsNotReadAgain) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  fs::rename(scratch_.Write("next", ReadFile(log_) + Rows(2)), log_);
  ExpectEachRowOnce();
}

TEST_F(Follow, FinishesFilesThatWereRotatedWhileItWasStopped) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  Stop();
  Append(log_, Rows(2));
  fs::copy_file(log_, log_ + ".2");
  Gzip(log_ + ".2");
  Append(log_ + ".1", kHeader + Rows(2));
  Append(scratch_.Path("logs/conn-2.log"), "10.9.9.9 192.0.2.1\n");  // Another log.
  fs::resize_file(log_, 0);  // The same inode has other text now.
  Append(log_, kHeader + Rows(5));
  for (int start = 0; start < 2; ++start) {
    Start();
    ExpectEachRowOnce();
    EXPECT_THAT(Source("warning"), Not(HasSubstr("missing")));
    Stop();
  }
}

TEST_F(Follow, ARotatedFileThatIsGoneIsAGap) {
  Append(log_, kHeader + Rows(2));
  Start();
  ExpectEachRowOnce();
  const Time stopped = WallClock();
  Stop();
  fs::remove(log_);
  Append(log_, kHeader + Rows(3));
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), HasSubstr("is not beside the log"));
  EXPECT_FALSE(IsCompleteSince(stopped));
}

TEST_F(Follow, FollowsZeeksCurrentFolderIntoItsArchive) {
  fs::create_directories(scratch_.Path("spool"));
  fs::create_directories(scratch_.Path("logs/2024-05-06"));
  followed_ = scratch_.Path("logs/current/");
  fs::create_directory_symlink(scratch_.Path("spool"), scratch_.Path("logs/current"));
  const std::string conn = scratch_.Path("spool/conn.log");
  const auto rotate = [&](int hour) {
    Append(conn, ZeekRow() + "#close\t2024-05-06-11-00-00\n");
    const std::string archived =
        scratch_.Path(fmt::format("logs/2024-05-06/conn.{}:00:00.log", hour));
    fs::rename(conn, archived);
    Gzip(archived);
    Append(conn, ZeekHeader() + ZeekRow());
  };
  Append(scratch_.Path("spool/stats.json"), "{\"uptime\": 5}\n");
  Append(conn, ZeekHeader() + ZeekRow());
  Start();
  ASSERT_TRUE(HasRead(100));
  rotate(10);
  ASSERT_TRUE(HasRead(300));
  Stop();
  rotate(11);
  rotate(12);
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), Not(HasSubstr("missing")));
}

TEST_F(Follow, ALogWithoutARowThatIsTakenAwayIsAGap) {
  for (const std::string start : {kHeader, ""}) {
    Append(log_, kHeader + Rows(2));
    Start();
    ExpectEachRowOnce();
    fs::rename(log_, fmt::format("{}.{}", log_, rows_));
    Append(log_, start);
    ASSERT_TRUE(HasSavedUntil(WallClock()));
    const Time stopped = WallClock();
    Stop();
    fs::remove(log_);  // The next file may get its inode.
    Append(log_, kHeader + Rows(3));
    Start();
    ExpectEachRowOnce();
    EXPECT_THAT(Source("warning"), HasSubstr("is not beside the log"));
    EXPECT_FALSE(IsCompleteSince(stopped));
    Stop();
    fs::rename(log_, fmt::format("{}.{}", log_, rows_));
  }
}

TEST_F(Follow, ALogWithoutARowIsFoundInPlaceRenamedOrPacked) {
  for (const std::string suffix : {"", ".old", ".1"}) {
    fs::remove_all(scratch_.Path("logs"));
    fs::create_directories(scratch_.Path("logs"));
    history_ += "x";
    rows_ = 0;
    Append(log_, kHeader);
    Start();
    ASSERT_TRUE(Eventually([&, since = WallClock()] { return WallClock() > since + 300ms; }));
    Stop();
    Append(log_, Rows(2));
    fs::rename(log_, log_ + suffix);
    if (suffix == ".1") Gzip(log_ + suffix);
    if (!suffix.empty()) Append(log_, kHeader + Rows(3));
    Start();
    ExpectEachRowOnce();
    EXPECT_THAT(Source("warning"), Not(HasSubstr("missing"))) << suffix;
    Stop();
  }
}

TEST_F(Follow, TellsApartTheCopiesOfALogWhoseWriterDoesNotAppend) {
  std::ofstream writer(log_);
  const auto rotate = [&](const std::string& suffix) {
    fs::copy_file(log_, log_ + suffix);
    fs::resize_file(log_, 0);
    writer << kHeader << Rows(150) << std::flush;  // More than a head's worth.
  };
  writer << kHeader << Rows(150) << std::flush;
  Start();
  ASSERT_TRUE(HasRead(15'000));
  rotate(".1");
  ExpectEachRowOnce();
  Stop();
  writer << Rows(5) << std::flush;
  rotate(".2");
  rotate(".3");
  Gzip(log_ + ".3");
  Start();
  ExpectEachRowOnce();
  EXPECT_THAT(Source("warning"), Not(HasSubstr("missing")));
}

}  // namespace
}  // namespace hostgraph
