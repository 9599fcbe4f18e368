#include <gmock/gmock.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <optional>

#include "daemon/system/machine.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;

class Follow : public testing::Test {
 protected:
  static constexpr const char* kHeader = "src,dst,time,bytes\n";

  Follow() { fs::create_directories(scratch_.Path("logs")); }

  void Start(const Words& more = {}) {
    Words command{"run",
                  "--follow",
                  followed_,
                  "--set",
                  "resolution=100ms",
                  "--set",
                  "lateness=1s",
                  "--set",
                  "history.dir=" + history_};
    command.insert(command.end(), more.begin(), more.end());
    daemon_.emplace(command);
  }
  void Stop() { daemon_.reset(); }
  void Kill() {
    daemon_->Kill();
    daemon_.reset();
  }

  static void Append(const std::string& path, std::string_view text) {
    std::ofstream(path, std::ios::app | std::ios::binary) << text;
  }
  static std::string Seconds(Time time) {
    return fmt::format("{:.3f}", std::chrono::duration<double>(time.time_since_epoch()).count());
  }

  // Each row is an edge of its own, with 100 bytes.
  std::string Rows(int count, Duration age = 0s) {
    std::string text;
    const std::string time = Seconds(WallClock() - age);
    for (; count > 0; --count, ++rows_) {
      text += fmt::format("10.{}.{}.{},192.0.2.1,{},100\n", rows_ >> 16, (rows_ >> 8) & 255,
                          rows_ & 255, time);
    }
    return text;
  }

  static std::string ZeekHeader() {
    return fmt::format(
        "#separator \\x09\n#path\tconn\n#open\t{}\n#fields\tts\tuid\tid.orig_h\tid.orig_p\t"
        "id.resp_h\tid.resp_p\tproto\tduration\tconn_state\torig_pkts\torig_ip_bytes\tresp_pkts\t"
        "resp_ip_bytes\n",
        FormatTime(WallClock()));
  }
  std::string ZeekRow(int seconds = 0) {
    ++rows_;
    return fmt::format("{}\tC{}\t10.0.0.{}\t40000\t192.0.2.1\t443\ttcp\t{}\tSF\t50\t100\t0\t0\n",
                       Seconds(WallClock() - std::chrono::seconds(seconds)), rows_, rows_, seconds);
  }

  static void Gzip(const std::string& path) { ASSERT_EQ(RunToEnd({"gzip", path}).status, 0); }

  int64_t Number(const std::string& target, std::string_view pointer) const {
    return daemon_->Field(target, pointer).to_number<int64_t>();
  }
  std::string Source(const std::string& field) const {
    const auto value = daemon_->Field("/v1/status", "/sources/0/" + field);
    return value.is_string() ? std::string(value.as_string()) : "";
  }
  bool HasRead(int64_t bytes) const {
    return Eventually([&] { return Number("/v1/status", "/sources/0/bytes") >= bytes; });
  }
  bool Warns(std::string_view text) const {
    return Eventually([&] { return Source("warning").find(text) != std::string::npos; });
  }
  bool HasSavedUntil(Time time) const {
    return Eventually([&] {
      const auto until = daemon_->Field("/v1/status", "/history/saved_until");
      return until.is_string() && ParseTime(until.as_string()).value() >= time;
    });
  }
  bool IsCompleteSince(Time time) const {
    return daemon_->Field("/v1/edges?tier=history&from=" + FormatTime(time), "/complete").as_bool();
  }

  void ExpectEachRowOnce() {
    const std::string server = "/v1/hosts/192.0.2.1?tier=history";
    ASSERT_TRUE(Eventually([&] { return Number(server, "/in/bytes") >= rows_ * 100; }, 3min))
        << Number(server, "/in/bytes") << daemon_->process().Output();
    ASSERT_TRUE(HasSavedUntil(WallClock()));
    EXPECT_EQ(Number(server, "/in/peers"), rows_);
    EXPECT_EQ(Number(server, "/in/bytes"), rows_ * 100);
  }

  Scratch scratch_;
  std::string log_ = scratch_.Path("logs/conn.log");
  std::string followed_ = log_;
  std::string history_ = scratch_.Path("history");
  int64_t rows_ = 0;
  std::optional<RunningDaemon> daemon_;
};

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
}

TEST_F(Follow, AFileReplacedByALongerCopyIsNotReadAgain) {
  Append(log_, kHeader + Rows(2));
  Start();
  ASSERT_TRUE(HasRead(200));
  fs::rename(scratch_.Write("next", ReadFile(log_) + Rows(2)), log_);
  ExpectEachRowOnce();
}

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
