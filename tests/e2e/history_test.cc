#include <fcntl.h>
#include <gmock/gmock.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include "daemon/system/descriptor.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/folder_content.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

// Each second, one new host calls Host(0).
std::vector<Packet> Callers(uint32_t from, uint32_t to) {
  std::vector<Packet> packets;
  for (uint32_t i = from; i < to; ++i)
    packets.push_back(Tcp(i * 1s, Host(1 + i), Host(0), 100, 22));
  return packets;
}

class Stored : public testing::Test {
 protected:
  Words Replay(const std::vector<Packet>& packets, Words more = {}) {
    const std::string file = scratch_.Write(std::to_string(++files_), synthetic::Pcap(packets));
    more.insert(more.begin(), {"replay", file, "--set", "history.dir=" + dir_});
    return more;
  }

  static Words Listening(Words command, uint16_t port = FreePort()) {
    command.insert(command.begin(), kProgram);
    command.insert(command.end(), {"--listen", fmt::format("127.0.0.1:{}", port)});
    return command;
  }

  Scratch scratch_;
  std::string dir_ = scratch_.Path("history");
  int files_ = 0;
};

TEST_F(Stored, JoinedCapturesAreAddedOnceAndAtTheirOwnTimes) {
  RunningDaemon(Replay(Callers(0, 10))).Ask("/v1/status");
  std::vector<Packet> joined = Callers(10, 1010);
  std::ranges::rotate(joined, joined.begin() + 500);
  const RunningDaemon daemon(Replay(joined));
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.0?tier=history", "/in/packets"), 1010);
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.0", "/in/packets"), 1010);
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.11?tier=history", "/first_seen"),
            "2024-05-06T09:00:10Z");
}

TEST_F(Stored, APacedCaptureIsSortedThoughItsStartIsFilteredOut) {
  RunningDaemon(Replay(Callers(0, 10))).Ask("/v1/status");
  std::vector<Packet> joined = Callers(10, 110);
  std::ranges::rotate(joined, joined.begin() + 50);
  joined.insert(joined.begin(), 1000, Tcp(60s, Host(1), Host(2), 100, 80));
  const RunningDaemon daemon(Replay(joined, {"--speed", "100000", "--filter", "port 22"}));
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.11", "/first_seen"), "2024-05-06T09:00:10Z");
}

TEST_F(Stored, ARestartBringsEverythingBack) {
  const Words settings{"-c", scratch_.Write("c.yaml", R"(
window: 20s
watches:
  login: {edges: [{src: "?a", dst: "?b", service: tcp/22}], within: 10s})")};
  RunningDaemon(Replay(Callers(0, 60), settings)).Ask("/v1/status");
  // The last tick goes on, and a binding that has fired comes again.
  const RunningDaemon daemon(Replay({Tcp(59'500ms, Host(58), Host(0), 100, 22)}, settings));
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.0", "/in/packets"), 21);
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.0?tier=summary", "/in/packets"), 61);
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.0?tier=history", "/in/packets"), 61);
  EXPECT_EQ(daemon.Field("/v1/edges?from=-1h", "/other_tier"), "history");
  EXPECT_EQ(daemon.Field("/v1/events?kind=watch", "/total"), 60);
  EXPECT_EQ(Columns(daemon.Field("/v1/events?kind=first_contact&order=newest&limit=1", "/items"),
                    {"src", "time"}),
            "10.0.0.60 2024-05-06T09:00:59Z");
  EXPECT_EQ(Columns(boost::json::array{daemon.Ask("/v1/contacts/10.0.0.58/10.0.0.0")},
                    {"first_seen", "last_seen"}),
            "2024-05-06T09:00:57Z 2024-05-06T09:00:59Z");
  EXPECT_EQ(daemon.Field("/v1/contacts/10.0.0.0/10.0.0.58", "/seen"), false);
  EXPECT_EQ(daemon.Field("/v1/status", "/history/saved_until"), "2024-05-06T09:01:00Z");
}

TEST_F(Stored, CoveredTimeAndASecondProcessAreRefused) {
  {
    const RunningDaemon first(Replay(Callers(0, 5)));
    EXPECT_THAT(RunToEnd(Listening(Replay({}))).output, HasSubstr("another hostgraph is using it"));
  }
  const Ending again = RunToEnd(Listening(Replay(Callers(4, 9))));
  EXPECT_EQ(again.status, 1);
  EXPECT_THAT(again.output,
              HasSubstr("history already covers the time up to 2024-05-06T09:00:04Z"));
  EXPECT_EQ(RunningDaemon(Replay(Callers(5, 9))).Field("/v1/edges?tier=history", "/total"), 9);
}

TEST_F(Stored, ADamagedStoreIsAnErrorAndStaysAsItIs) {
  RunningDaemon(Replay(Callers(0, 5000))).Ask("/v1/status");
  RunningDaemon(Replay({})).Ask("/v1/status");  // Opening moves the log into sorted files.
  for (const std::string& table : FilesNamed(dir_, ".sst")) Overwrite(table, 20, "damaged!");
  const auto before = FolderContent(dir_);

  const Ending outcome = RunToEnd(Listening(Replay({})));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output,
              testing::AllOf(HasSubstr("Corruption"), HasSubstr("Nothing was deleted")));
  EXPECT_TRUE(FolderContent(dir_) == before);
}

TEST_F(Stored, AfterAKillTheJournalTheLedgerAndTheEventsAgree) {
  Dice dice(1);
  for (int attempt = 0; attempt < 4; ++attempt) {
    fs::remove_all(dir_);
    const uint16_t port = FreePort();
    // The small limit makes segments small, so that kills also meet merges.
    Process doomed(Listening(
        Replay(Callers(0, 60'000), {"--speed", "20000", "--set", "history.max_size=4MiB"}), port));
    std::string saved_until;
    ASSERT_TRUE(Eventually([&] {
      const Reply reply = Fetch({.url = fmt::format("http://127.0.0.1:{}/v1/status", port)});
      if (reply.status != 200 || reply.Json().at_pointer("/history/saved_until").is_null())
        return false;
      saved_until = reply.Json().at_pointer("/history/saved_until").as_string();
      return true;
    }));
    std::this_thread::sleep_for(dice.Within(1s));
    doomed.Signal(SIGKILL);
    doomed.Wait();

    const RunningDaemon daemon(Replay({}, {"--set", "history.max_size=4MiB"}));
    const auto total = [&](const std::string& target) {
      return daemon.Field(target + "&limit=0", "/total");
    };
    EXPECT_EQ(total("/v1/edges?tier=history&to=" + saved_until),
              (Must(ParseTime(saved_until)) - At(0s)) / 1s);
    const auto journalled = total("/v1/edges?tier=history").as_int64();
    const auto pairs = daemon.Field("/v1/status", "/history/pairs").as_int64();
    EXPECT_EQ(pairs, std::min<int64_t>(journalled, 10'485));  // All that this size allows.
    EXPECT_EQ(total("/v1/events?kind=first_contact"), pairs);
    EXPECT_EQ(daemon.Field(fmt::format("/v1/contacts/{}/10.0.0.0",
                                       Host(static_cast<uint32_t>(pairs)).ToString()),
                           "/seen"),
              true);
  }
}

TEST_F(Stored, AFullDiskLeavesAMarkedGapAndWritingResumes) {
  fs::create_directory(dir_);
  if (unshare(CLONE_NEWNS) != 0 ||
      mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0 ||
      mount("tmpfs", dir_.c_str(), "tmpfs", 0, "size=8m") != 0) {
    GTEST_SKIP() << "mounting a small disk needs root";
  }
  const std::string pipe = scratch_.Path("pipe");
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  {
    const Descriptor held_open(open(pipe.c_str(), O_RDWR | O_CLOEXEC));
    const RunningDaemon daemon(
        {"replay", pipe, "--set", "history.dir=" + dir_ + "/store", "--set", "lateness=0s"},
        {.state = "reading"});
    const auto send = [&](uint32_t from, uint32_t to) {
      std::ofstream(pipe) << synthetic::Pcap(Callers(from, to));
      EXPECT_TRUE(Eventually([&] { return daemon.Field("/v1/status", "/edges") == to - 1; }));
    };
    const auto is_up = [&](int up) {
      return Eventually([&] { return daemon.Metric("hostgraph_history_up") == up; });
    };
    std::ofstream(dir_ + "/ballast") << std::string(size_t{9} << 20, 'x');
    send(0, 2000);
    ASSERT_TRUE(is_up(0));
    EXPECT_THAT(daemon.Field("/v1/status", "/history/error").as_string().c_str(),
                HasSubstr("No space"));
    EXPECT_THAT(daemon.Send("/readyz").body, HasSubstr("history cannot be written"));
    send(2000, 2100);
    ASSERT_TRUE(Eventually(
        [&] { return daemon.Metric("hostgraph_history_unsaved_records_total") >= 100; }));

    fs::remove(dir_ + "/ballast");
    ASSERT_TRUE(is_up(1));
    send(2100, 2200);
    const std::string after = "/v1/edges?tier=history&from=" + FormatTime(At(2100s));
    EXPECT_TRUE(Eventually([&] { return daemon.Field(after, "/total") == 99; }));
    EXPECT_EQ(daemon.Field(after, "/complete"), true);
    const auto all = daemon.Ask("/v1/edges?tier=history");
    EXPECT_EQ(all.at("complete"), false);
    EXPECT_EQ(all.at("total").to_number<double>() +
                  daemon.Metric("hostgraph_history_unsaved_records_total"),
              2199);
  }
  umount2(dir_.c_str(), MNT_DETACH);
}

TEST_F(Stored, ABackupOfARunningDaemonOpens) {
  const std::string copy = scratch_.Path("copy");
  const RunningDaemon daemon(Replay(Callers(0, 100'000), {"--speed", "2000"}),
                             {.state = "reading"});
  ASSERT_TRUE(Eventually([&] { return daemon.Field("/v1/edges?tier=history", "/total") != 0; }));
  const Ending made = RunToEnd({kProgram, "backup", "--dir", dir_, copy});
  ASSERT_EQ(made.status, 0) << made.output;
  EXPECT_THAT(RunToEnd({kProgram, "backup", "--dir", dir_, copy}).output,
              HasSubstr("is not empty"));

  dir_ = copy;
  const RunningDaemon restored(Replay({}));
  EXPECT_NE(restored.Field("/v1/status", "/history/pairs"), 0);
  EXPECT_EQ(restored.Field("/v1/edges?tier=history", "/total"),
            restored.Field("/v1/status", "/history/pairs"));
}

// tests/fixtures/README.md says what the store holds. Neither it nor this test may change.
TEST_F(Stored, AStoreOfFormat1Opens) {
  fs::copy(SOURCE_DIR "/tests/fixtures/history-format-1", dir_, fs::copy_options::recursive);
  const RunningDaemon daemon(Replay({}));
  for (const std::string tier : {"window", "history"}) {
    EXPECT_EQ(Columns(daemon.Field("/v1/edges?tier=" + tier, "/items"),
                      {"src", "dst", "bytes", "packets", "last_seen"}),
              "2001:db8::1 2001:db8::2 5000000000 9 2024-05-06T09:00:02Z, 10.0.0.1 10.0.0.2 300 3 "
              "2024-05-06T09:00:04Z, "
              "10.0.0.2 caf\xc3\xa9 70 1 2024-05-06T09:00:01Z");
  }
  EXPECT_EQ(Columns(daemon.Field("/v1/edges/10.0.0.1/10.0.0.2?initiated=true", "/services"),
                    {"service", "bytes"}),
            "udp/53 200, tcp/22 100");
  EXPECT_EQ(daemon.Field("/v1/contacts/10.0.0.1/10.0.0.2", "/first_seen"), "2024-05-06T09:00:00Z");
  EXPECT_EQ(daemon.Field("/v1/events?kind=first_contact", "/total"), 3);
  EXPECT_EQ(
      Columns(daemon.Field("/v1/events?kind=watch", "/items"), {"watch", "hosts/?a", "times/0"}),
      "login 10.0.0.1 2024-05-06T09:00:00Z");
}

TEST_F(Stored, AStoreOfFormat1IsWrittenOnAlsoAfterAnUpgradeWasKilled) {
  fs::copy(SOURCE_DIR "/tests/fixtures/history-format-1", dir_, fs::copy_options::recursive);
  std::ofstream(dir_ + "/FORMAT.next") << "hostgraph hist";
  Packet attempt = Tcp(1min, Host(1), Host(2), 60, 22);
  attempt.signal = Signal::kSyn;
  {
    const RunningDaemon upgrading(Replay({attempt}));
  }
  EXPECT_THAT(ReadFile(dir_ + "/FORMAT"), HasSubstr("format 2\n"));

  const RunningDaemon daemon(Replay({}));
  for (const std::string tier : {"window", "history"}) {
    const auto services = [&](const std::string& scope) {
      return Columns(
          daemon.Field(fmt::format("/v1/edges/10.0.0.1/10.0.0.2?tier={}&{}", tier, scope),
                       "/services"),
          {"service", "bytes", "connections"});
    };
    EXPECT_EQ(services("outcome=unknown"), "udp/53 200 0, tcp/22 100 0");
    EXPECT_EQ(services("connected=true"), "udp/53 200 0, tcp/22 100 0");
    EXPECT_EQ(services("outcome=unanswered"), "tcp/22 60 1");
  }
}

// tests/fixtures/README.md says what the store holds. Neither it nor this test may change.
TEST_F(Stored, AStoreOfFormat2OpensAndIsWrittenOn) {
  fs::copy(SOURCE_DIR "/tests/fixtures/history-format-2", dir_, fs::copy_options::recursive);
  const auto expect_its_content = [](const RunningDaemon& daemon) {
    for (const std::string tier : {"window", "history"}) {
      const std::string edges = "/v1/edges?tier=" + tier;
      const auto with = [&](std::string_view outcome) {
        return Columns(
            daemon.Field(
                fmt::format("{}&to=2024-05-06T09:02:00Z&initiated=true&outcome={}", edges, outcome),
                "/items"),
            {"src", "dst", "bytes", "packets", "connections"});
      };
      EXPECT_EQ(with("answered"), "10.0.0.1 10.0.0.2 460 5 1");
      EXPECT_EQ(with("refused"), "10.0.0.1 10.0.0.3 60 1 1");
      EXPECT_EQ(with("unanswered"), "10.0.0.1 10.0.0.4 60 1 1");
      EXPECT_EQ(with("unknown"),
                "2001:db8::1 2001:db8::2 5000000000 9 1, 10.0.0.2 caf\xc3\xa9 70 1 1");
      EXPECT_EQ(daemon.Field(edges + "&to=2024-05-06T09:00:20Z", "/complete"), true);
      EXPECT_EQ(daemon.Field(edges + "&to=2024-05-06T09:00:21Z", "/complete"), false);
      EXPECT_EQ(daemon.Field(edges + "&from=2024-05-06T09:00:41Z", "/complete"), true);
    }
    EXPECT_EQ(Columns(boost::json::array{daemon.Ask("/v1/contacts/10.0.0.1/10.0.0.2")},
                      {"first_seen", "last_seen"}),
              "2024-05-06T09:00:00Z 2024-05-06T09:00:40Z");
    EXPECT_EQ(Columns(daemon.Field("/v1/events?kind=watch", "/items"),
                      {"id", "watch", "hosts/?a", "times/0"}),
              "1 login 10.0.0.1 2024-05-06T09:00:00Z, 2 login 10.0.0.2 2024-05-06T09:00:00Z, "
              "8 login 10.0.0.1 2024-05-06T09:00:30Z");
  };
  const auto first_contacts = [](const RunningDaemon& daemon) {
    return Columns(daemon.Field("/v1/events?kind=first_contact", "/items"), {"dst", "outcome"});
  };
  const std::string stored_contacts =
      "10.0.0.2 answered, 10.0.0.1 answered, 10.0.0.3 refused, 10.0.0.1 refused, "
      "10.0.0.4 unanswered, caf\xc3\xa9 unknown, 2001:db8::2 unknown";
  {
    const RunningDaemon reader({"open", dir_}, {.state = "done"});
    expect_its_content(reader);
    EXPECT_EQ(first_contacts(reader), stored_contacts);
  }
  std::vector<Packet> attempts{Tcp(2min, Host(1), Host(3), 60, 80),
                               Tcp(2min, Host(1), Host(5), 60, 80)};
  for (Packet& attempt : attempts) attempt.signal = Signal::kSyn;
  RunningDaemon(Replay(attempts)).Ask("/v1/status");

  const RunningDaemon daemon(Replay({}));
  expect_its_content(daemon);
  EXPECT_EQ(daemon.Field("/v1/edges?tier=history&from=2024-05-06T09:02:00Z", "/total"), 2);
  EXPECT_EQ(first_contacts(daemon), stored_contacts + ", 10.0.0.5 unanswered");
}

}  // namespace
}  // namespace hostgraph
