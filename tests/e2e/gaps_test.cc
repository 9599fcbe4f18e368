#include <gmock/gmock.h>
#include <netinet/in.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "daemon/system/machine.h"
#include "tests/e2e/live_fixture.h"
#include "tests/support/flow_exports.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// Empty if the answer is complete.
std::string WhyIncomplete(const RunningDaemon& daemon, const std::string& target) {
  const auto answer = daemon.Ask(target);
  return answer.at("complete").as_bool() ? ""
                                         : std::string(answer.at("incomplete_because").as_string());
}

std::string EdgesSince(Time from, std::string_view tier = "window") {
  return fmt::format("/v1/edges?tier={}&from={}", tier, FormatTime(from));
}

bool BecomesIncomplete(const RunningDaemon& daemon, const std::string& target,
                       std::string_view why) {
  return Eventually([&] { return WhyIncomplete(daemon, target).find(why) != std::string::npos; });
}

// Waits for a tick that no earlier gap reaches into.
Time FreshTick() {
  const Time start = Ceil(WallClock() + 300ms, 100ms);
  std::this_thread::sleep_until(start);
  return start;
}

void SendToCollector(const std::string& datagram, int copies = 1) {
  const Descriptor sender(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  const auto address = [](uint16_t port) {
    return sockaddr_in{.sin_family = AF_INET,
                       .sin_port = htons(port),
                       .sin_addr = {.s_addr = htonl(INADDR_LOOPBACK)},
                       .sin_zero = {}};
  };
  const sockaddr_in from = address(2056);
  const sockaddr_in to = address(2055);
  ASSERT_EQ(bind(sender.get(), reinterpret_cast<const sockaddr*>(&from), sizeof from), 0);
  for (int i = 0; i < copies; ++i) {
    ASSERT_GT(sendto(sender.get(), datagram.data(), datagram.size(), 0,
                     reinterpret_cast<const sockaddr*>(&to), sizeof to),
              0);
  }
}

class LiveGaps : public Live {
 protected:
  Scratch scratch_;
  std::string history_ = "history.dir=" + scratch_.Path("history");
};

TEST_F(LiveGaps, DowntimeShowsInEveryTierAndInContacts) {
  Time first_run;
  Time between;
  {
    const RunningDaemon daemon(Command({"--set", history_}));
    first_run = FreshTick();
    Send("a1", 10);
    ASSERT_TRUE(Counts(daemon, 10));
    EXPECT_EQ(WhyIncomplete(daemon, EdgesSince(first_run)), "");
    EXPECT_EQ(WhyIncomplete(daemon, "/v1/edges"), "");
    EXPECT_THAT(WhyIncomplete(daemon, EdgesSince(first_run - 1h)), HasSubstr("not running"));
    between = FreshTick();
    FreshTick();
  }
  // The second start has only the store to tell it of the first downtime.
  for (int start = 0; start < 2; ++start) {
    const Time stopped = FreshTick();
    const RunningDaemon daemon(Command({"--set", history_}));
    const std::string downtime = fmt::format("&to={}", FormatTime(stopped));
    for (const char* tier : {"window", "history"}) {
      EXPECT_TRUE(BecomesIncomplete(daemon, EdgesSince(first_run, tier) + downtime, "not running"));
      EXPECT_EQ(WhyIncomplete(daemon, EdgesSince(first_run, tier) + "&to=" + FormatTime(between)),
                "");
      EXPECT_EQ(WhyIncomplete(daemon, EdgesSince(FreshTick(), tier)), "");
    }
    EXPECT_TRUE(BecomesIncomplete(daemon, "/v1/hosts/127.0.0.2?tier=summary", "not running"));
    EXPECT_TRUE(BecomesIncomplete(daemon, "/v1/contacts/127.0.0.8/127.0.0.9", "not running"));
  }
}

TEST_F(LiveGaps, KernelDropsAreAGap) {
  RunningDaemon daemon(Command({"--set", history_, "--set", "capture.buffer=1MiB"}));
  const Time began = FreshTick();
  daemon.process().Signal(SIGSTOP);
  Send("a1", 30'000);
  daemon.process().Signal(SIGCONT);
  for (const char* tier : {"window", "history"})
    EXPECT_TRUE(BecomesIncomplete(daemon, EdgesSince(began, tier), "lost before"));
}

TEST_F(LiveGaps, AMissingInterfaceStartsDownAndIsAGapUntilItComes) {
  const RunningDaemon daemon(Command({"-i", "b0"}));
  EXPECT_EQ(Columns(daemon.Field("/v1/status", "/sources"), {"name", "state"}), "a0 live, b0 down");
  EXPECT_TRUE(daemon.Logs("no such interface"));
  EXPECT_TRUE(BecomesIncomplete(daemon, EdgesSince(FreshTick()), "interface was down"));

  AddPair("b");
  ASSERT_TRUE(ReadinessBecomes(daemon, 200));
  const Time since = FreshTick();
  Send("b1", 10);
  EXPECT_TRUE(Counts(daemon, 10));
  EXPECT_EQ(WhyIncomplete(daemon, EdgesSince(since)), "");
  EXPECT_EQ(RunToEnd({kProgram, "run", "-i", "c0", "-i", "d0"}).status, 1);
}

TEST_F(LiveGaps, AnExportersSequenceGapIsAGap) {
  const RunningDaemon daemon(
      {"run", "--flows", "127.0.0.1:2055", "--set", "resolution=100ms", "--set", "lateness=0s"});
  const Time began = FreshTick();
  SendToCollector(flow_exports::Sflow({}, 1));
  SendToCollector(flow_exports::Sflow({}, 2));
  ASSERT_TRUE(Eventually([&] { return daemon.Metric("hostgraph_flow_datagrams_total") == 2; }));
  FreshTick();
  EXPECT_EQ(WhyIncomplete(daemon, EdgesSince(began)), "");
  SendToCollector(flow_exports::Sflow({}, 9));
  EXPECT_TRUE(BecomesIncomplete(daemon, EdgesSince(began), "lost before"));
}

TEST_F(LiveGaps, AFlowSocketTellsOfDropsThatNothingFollows) {
  RunningDaemon daemon({"run", "--flows", "127.0.0.1:2055", "--set", "capture.buffer=1MiB"});
  const Time began = FreshTick() + 1s;
  std::this_thread::sleep_until(began);
  daemon.process().Signal(SIGSTOP);
  SendToCollector(flow_exports::Sflow({}), 20'000);
  daemon.process().Signal(SIGCONT);
  EXPECT_TRUE(Eventually([&] {
    return daemon.Metric("hostgraph_dropped_packets_total") +
               daemon.Metric("hostgraph_flow_datagrams_total") ==
           20'000;
  }));
  EXPECT_TRUE(BecomesIncomplete(daemon, EdgesSince(began), "lost before"));
}

TEST_F(LiveGaps, ACappedFlowBufferIsWarnedOf) {
  const Process daemon({"setpriv", "--bounding-set=-net_admin", kProgram, "run", "--flows",
                        "127.0.0.1:2055", "--set", "capture.buffer=1GiB", "--set",
                        "memory_limit=8GiB"});
  EXPECT_TRUE(Eventually([&] {
    return daemon.Output().find("net.core.rmem_max=1073741824") != std::string::npos;
  })) << daemon.Output();
}

// A history whose label is a FIFO, so that a start hangs on it for as long as the test likes.
class SlowRestore : public LiveGaps {
 protected:
  void Fill() {
    Packet packet = Tcp(0s, Host(1), Host(2));
    packet.time = WallClock() - 1min;
    const RunningDaemon replay({"replay", scratch_.Write("old.pcap", synthetic::Pcap({&packet, 1})),
                                "--set", history_, "--set", "resolution=100ms"});
  }

  Process StartHanging() {
    label_ = ReadFile(label_path_);
    EXPECT_EQ(unlink(label_path_.c_str()), 0);
    EXPECT_EQ(mkfifo(label_path_.c_str(), S_IRUSR | S_IWUSR), 0);
    Words command = Command({"--set", history_});
    command.insert(command.begin(), kProgram);
    return Process(command);
  }

  bool AwaitHanging() {
    return Eventually([&] {
      fifo_ = Descriptor(open(label_path_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));
      return fifo_.valid();
    });
  }

  void LetItGoOn() {
    std::filesystem::rename(scratch_.Write("label", label_), label_path_);
    EXPECT_EQ(write(fifo_.get(), label_.data(), label_.size()), std::ssize(label_));
    fifo_ = Descriptor();
  }

  std::string label_path_ = scratch_.Path("history/FORMAT");
  std::string label_;
  Descriptor fifo_;
};

TEST_F(SlowRestore, TrafficIsCapturedMeanwhile) {
  Fill();
  const Process daemon = StartHanging();
  ASSERT_TRUE(AwaitHanging());
  Send("a1", 25);
  // Long enough for their tick to be sealed.
  std::this_thread::sleep_for(600ms);
  LetItGoOn();
  EXPECT_TRUE(Eventually([&] {
    const Reply reply =
        Fetch({.url = "http://127.0.0.1:7311/v1/edges/127.0.0.2/127.0.0.3?tier=history"});
    return reply.status == 200 && reply.Json().at("packets") == 25;
  }));
}

TEST_F(SlowRestore, SigtermInterruptsItAndLosesNothing) {
  Fill();
  Process daemon = StartHanging();
  ASSERT_TRUE(AwaitHanging());
  daemon.Signal(SIGTERM);
  ASSERT_TRUE(
      Eventually([&] { return daemon.Output().find("told to stop") != std::string::npos; }));
  LetItGoOn();
  EXPECT_EQ(daemon.Wait(), 0);
  EXPECT_THAT(daemon.Output(), HasSubstr("stopped while the history was being restored"));
  const RunningDaemon again(Command({"--set", history_}));
  EXPECT_EQ(again.Field("/v1/status", "/records"), 1);
}

std::vector<Packet> EverySecond(Duration start, Address src, Address dst) {
  std::vector<Packet> packets;
  packets.reserve(100);
  for (int i = 0; i < 100; ++i) packets.push_back(Tcp(start + (i * 1s), src, dst));
  return packets;
}

TEST(MovedTraffic, AFileIsSortedAndAPipeSaysWhatWouldCureIt) {
  const Scratch scratch;
  const std::string joined =
      scratch.Write("a.pcap", synthetic::Pcap(EverySecond(1h, Host(1), Host(2))) +
                                  synthetic::Pcap(EverySecond(0s, Host(2), Host(3))));
  const std::string path = "/v1/reach?src=10.0.0.1&dst=10.0.0.3&ordered=true";
  for (const Words& command :
       {Words{"replay", joined},
        {"replay", joined, "--flows", ":2055"},
        {"replay", joined, "--set", "history.dir=" + scratch.Path("history")}}) {
    const RunningDaemon file(command);
    EXPECT_EQ(file.Field(path, "/reachable"), false);
    EXPECT_EQ(WhyIncomplete(file, path), "");
    EXPECT_EQ(file.Field("/v1/status", "/totals/packets"), 200);
  }

  const RunningDaemon pipe({"replay", "-"}, {.input_path = joined});
  EXPECT_THAT(WhyIncomplete(pipe, path), HasSubstr("late traffic"));
  EXPECT_THAT(WhyIncomplete(pipe, "/v1/edges?to=" + FormatTime(At(1min))),
              HasSubstr("late traffic"));
  EXPECT_EQ(WhyIncomplete(pipe, EdgesSince(At(10min)) + "&to=" + FormatTime(At(61min))), "");
  EXPECT_THAT(pipe.Field("/v1/status", "/sources/0/warning").as_string().c_str(),
              HasSubstr("lateness=2h"));

  const RunningDaemon cured({"replay", "-", "--set", "lateness=2h"}, {.input_path = joined});
  EXPECT_EQ(cured.Field(path, "/reachable"), false);
  EXPECT_EQ(WhyIncomplete(cured, path), "");
}

TEST(MovedTraffic, StartingOverLeavesNoEventOfTheFirstTry) {
  const Scratch scratch;
  std::vector<Packet> packets;
  for (const Duration start : {Duration(1h), Duration(0s)}) {
    for (int i = 0; i < 1000; ++i) packets.push_back(Tcp(start + (i * 10ms), Host(1), Host(2)));
  }
  const RunningDaemon daemon(
      {"replay", scratch.Write("a.pcap", synthetic::Pcap(packets)), "-c",
       scratch.Write("c.yaml", "watches: {any: {edges: '?a -> ?b', within: 1m}}")});
  EXPECT_TRUE(daemon.Logs("starting over"));
  EXPECT_EQ(Columns(daemon.Field("/v1/events", "/items"), {"time"}),
            "2024-05-06T09:00:00Z, 2024-05-06T10:00:00Z");
}

TEST(Overload, ASummaryThatHadNoRoomSaysSo) {
  std::vector<Packet> packets{Tcp(0s, Host(1), Host(2))};
  for (uint32_t i = 0; i < 20'000; ++i) packets.push_back(Tcp(1h, Host(i), Host(i + 1)));
  const Scratch scratch;
  const RunningDaemon daemon({"replay", scratch.Write("a.pcap", synthetic::Pcap(packets)), "--set",
                              "summary.epoch_memory=64KiB"});
  const std::string host = "/v1/hosts/10.0.0.1?tier=summary";
  EXPECT_THAT(WhyIncomplete(daemon, host), HasSubstr("summary.epoch_memory"));
  EXPECT_EQ(WhyIncomplete(daemon, host + "&to=" + FormatTime(At(1h))), "");
}

TEST(MovedTraffic, StraysAtAFilesEndBlockNoLaterFileAndSavedTicksAreNamed) {
  const Scratch scratch;
  const std::string history = "history.dir=" + scratch.Path("history");
  std::vector<Packet> first = EverySecond(0s, Host(1), Host(2));
  first.insert(first.end(), 2, Tcp(400 * 24h, Host(1), Host(2)));
  {
    const RunningDaemon daemon(
        {"replay", scratch.Write("a.pcap", synthetic::Pcap(first)), "--set", history});
  }
  {
    const std::vector only_strays(2, Tcp(400 * 24h, Host(1), Host(2)));
    const RunningDaemon daemon(
        {"replay", scratch.Write("c.pcap", synthetic::Pcap(only_strays)), "--set", history});
  }
  std::vector<Packet> second = EverySecond(10min, Host(1), Host(2));
  second.push_back(Tcp(50s, Host(1), Host(2)));
  const RunningDaemon daemon(
      {"replay", scratch.Write("b.pcap", synthetic::Pcap(second)), "--set", history});
  EXPECT_EQ(daemon.Field("/v1/edges?tier=history", "/items/0/packets"), 205);
  EXPECT_THAT(WhyIncomplete(daemon, "/v1/edges?tier=history"), HasSubstr("late traffic"));
  EXPECT_THAT(daemon.Field("/v1/status", "/sources/0/warning").as_string().c_str(),
              HasSubstr("saved already"));
}

}  // namespace
}  // namespace hostgraph
