#include <fcntl.h>
#include <gmock/gmock.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <csignal>

#include "daemon/system/descriptor.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/flow_exports.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

constexpr std::string_view kEdges =
    "10.0.0.1 10.0.0.2 800 2, 10.0.0.2 10.0.0.1 300 1, 10.0.0.3 10.0.0.2 90 1";

std::string EdgesOf(const RunningDaemon& daemon, const std::string& query = "") {
  return Columns(daemon.Field("/v1/edges" + query, "/items"), {"src", "dst", "bytes", "packets"});
}

class Inputs : public testing::Test {
 protected:
  // A capture that gives kEdges.
  std::string Capture() const {
    Packet query = Tcp(2s, Host(3), Host(2), 90, 53);
    query.protocol = protocol::kUdp;
    const std::vector packets{Tcp(0s, Host(1), Host(2), 700),
                              ReplyTo(Tcp(1s, Host(1), Host(2), 300)), Tcp(2s, Host(1), Host(2)),
                              query};
    return scratch_.Write("traffic.pcap", synthetic::Pcap(packets));
  }

  void Send(const std::string& datagram) const {
    const sockaddr_in address{.sin_family = AF_INET,
                              .sin_port = htons(port_),
                              .sin_addr = {.s_addr = htonl(INADDR_LOOPBACK)},
                              .sin_zero = {}};
    ASSERT_GE(sendto(socket_.get(), datagram.data(), datagram.size(), 0,
                     reinterpret_cast<const sockaddr*>(&address), sizeof address),
              0);
  }

  Scratch scratch_;
  uint16_t port_ = FreePort();
  std::string collector_ = fmt::format("127.0.0.1:{}", port_);
  Descriptor socket_{socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
};

TEST_F(Inputs, TheCollectorUnderstandsSoftflowd) {
  for (const Words& format : {Words{"-v", "5"}, {"-v", "9"}, {"-v", "10"}, {"-v", "10", "-b"}}) {
    SCOPED_TRACE(testing::PrintToString(format));
    const RunningDaemon daemon(
        {"run", "--flows", collector_, "--set", "lateness=0s", "--set", "resolution=10ms"});
    Words command{
        "/usr/sbin/softflowd", "-d", "-r", Capture(), "-n", collector_, "-c", "none", "-p",
        scratch_.Path("pid")};
    command.insert(command.end(), format.begin(), format.end());
    const Ending exported = RunToEnd(command);
    ASSERT_EQ(exported.status, 0) << exported.output;

    ASSERT_TRUE(Eventually([&] { return EdgesOf(daemon) == kEdges; })) << EdgesOf(daemon);
    EXPECT_EQ(EdgesOf(daemon, "?service=tcp/443&initiated=true"), "10.0.0.1 10.0.0.2 800 2");
    EXPECT_EQ(daemon.Metric("hostgraph_skipped_frames_total"), 0);
    EXPECT_EQ(daemon.Metric("hostgraph_dropped_packets_total"), 0);
    EXPECT_GE(daemon.Metric("hostgraph_flow_records_total"), 2);
  }
}

TEST_F(Inputs, EachDatagramIsReadOrCountedAsDropped) {
  RunningDaemon daemon({"run", "--flows", collector_, "--set", "capture.buffer=1MiB"});
  const std::string datagram = flow_exports::V5({.records = 30});
  int sent = 0;
  daemon.process().Signal(SIGSTOP);
  waitpid(daemon.process().pid(), nullptr, WUNTRACED);
  for (; sent < 3000; ++sent) Send(datagram);
  daemon.process().Signal(SIGCONT);

  const auto dropped = [&] {
    return daemon.Metric(fmt::format(
        R"(hostgraph_dropped_packets_total{{source="{}",reason="kernel_buffer"}})", collector_));
  };
  // The kernel tells of its drops with the next datagram that fits.
  ASSERT_TRUE(Eventually([&] {
    Send(datagram);
    ++sent;
    return dropped() > 0;
  }));
  Send(datagram);
  ++sent;
  EXPECT_TRUE(Eventually(
      [&] { return daemon.Metric("hostgraph_flow_datagrams_total") + dropped() == sent; }));
}

TEST_F(Inputs, ACaptureOfExportsIsReplayedAsItsFlows) {
  const auto capture = [&](const std::string& name, const std::string& datagram) {
    Packet outer = Tcp(0s, Host(8), Host(9), 28 + datagram.size(), 2055);
    outer.protocol = protocol::kUdp;
    const std::string frame = synthetic::EthernetFrame(outer).substr(0, 42) + datagram;
    return scratch_.Write(
        name, synthetic::PcapHeader() + synthetic::PcapRecord(At(0s), frame, frame.size()));
  };
  const flow_exports::Record record = flow_exports::Usual();
  // The template of the first file's data is in the second, and that of the third in none.
  Words command{"replay", capture("1", flow_exports::Message(9, flow_exports::DataSet(record))),
                capture("2", flow_exports::Described(9, record, {.sequence = 1})),
                capture("3", flow_exports::Message(10, flow_exports::DataSet(record)))};
  EXPECT_TRUE(RunningDaemon(command).Logs("give --flows"));

  command.insert(command.end(), {"--flows", ":2055"});
  const RunningDaemon daemon(command);
  EXPECT_EQ(EdgesOf(daemon), "10.0.0.1 10.0.0.2 2000 20");
  EXPECT_EQ(daemon.Field("/v1/status", "/totals/skipped/no_template"), 1);
  EXPECT_EQ(daemon.Field("/v1/status", "/sources/0/flows/held_sets"), 1);

  const std::string manual = ReadFile(SOURCE_DIR "/docs/metrics.md");
  const auto counters = daemon.Field("/v1/status", "/sources/0/flows");
  for (const auto& counter : counters.as_object()) {
    const std::string name = "hostgraph_flow_" + std::string(counter.key()) + "_total";
    EXPECT_NO_THROW(daemon.Metric(name));
    EXPECT_THAT(manual, HasSubstr(name));
  }
}

TEST_F(Inputs, NfdumpsOwnCsvIsReadFromStandardInput) {
  const std::string folder = scratch_.Path("flows");
  std::filesystem::create_directory(folder);
  const Ending made = RunToEnd({"nfpcapd", "-r", Capture(), "-w", folder});
  ASSERT_EQ(made.status, 0) << made.output;
  const Ending csv = RunToEnd({"env", "TZ=XXX-2", "nfdump", "-R", folder, "-o", "csv"});

  const RunningDaemon daemon({"replay", "-", "--set", "edge_list.utc_offset=+02:00"},
                             {.input_path = scratch_.Write("csv", csv.output)});
  EXPECT_EQ(EdgesOf(daemon), kEdges) << csv.output;
  EXPECT_EQ(daemon.Field("/v1/hosts/10.0.0.1", "/first_seen"), "2024-05-06T09:00:00Z");
  EXPECT_EQ(daemon.Field("/v1/status", "/sources/0/warning"), nullptr);
}

#ifndef HOSTGRAPH_SANITIZED
TEST_F(Inputs, ManyEdgeListsShareTheMemoryForSorting) {
  std::string rows;
  for (int i = 0; i < 50'000; ++i) rows += "::1 ::2\n";
  Words command{"replay", "--set", "memory_limit=64MiB"};
  command.insert(command.end(), 24, scratch_.Write("rows", rows));
  RunningDaemon daemon(command);
  EXPECT_EQ(EdgesOf(daemon), "::1 ::2 1200000 1200000");
  EXPECT_LT(daemon.process().PeakMemory(), 64 << 20);
}
#endif

TEST_F(Inputs, NamedHostsWorkWhereAddressesDo) {
  const std::string markup = R"(</b><i a="\">&)";
  const std::string encoded = "%3C%2Fb%3E%3Ci%20a%3D%22%5C%22%3E%26";
  const RunningDaemon daemon(
      {"replay", scratch_.Write("names", fmt::format("web 1,{0},1,30\n{0},Zoë,2,20\n"
                                                     "Zoë,10.0.0.1,3,10\n",
                                                     markup))});
  EXPECT_EQ(EdgesOf(daemon, "?src=web%201"), "web 1 " + markup + " 30 1");
  EXPECT_EQ(daemon.Field("/v1/hosts/" + encoded, "/host").as_string(), markup);
  EXPECT_EQ(daemon.Field("/v1/edges/" + encoded + "/Zo%C3%AB", "/bytes"), 20);
  EXPECT_EQ(Columns(daemon.Field("/v1/reach?src=web%201&dst=10.0.0.1", "/path"), {"dst"}),
            markup + ", Zoë, 10.0.0.1");
  EXPECT_EQ(daemon.Ask("/v1/subgraph", R"({"edges": [["Zoë", "10.0.0.1"]]})").at("bytes"), 10);
  EXPECT_EQ(daemon.Ask("/v1/match", R"({"edges": [{"src": "?a", "dst": "Zoë"}]})").at("total"), 1);
  EXPECT_EQ(daemon.Field("/v1/hosts?within=::/0", "/total"), 0);
  EXPECT_EQ(daemon.Field("/v1/hosts/stranger", "/out/bytes"), 0);
  EXPECT_EQ(daemon.Field("/v1/hosts/stranger", "/host"), "stranger");
  EXPECT_EQ(daemon.Send("/v1/hosts/" + std::string(256, 'n')).status, 400);

  const Ending lint = RunToEnd({"promtool", "check", "metrics"},
                               scratch_.Write("metrics", daemon.Send("/metrics").body));
  EXPECT_EQ(lint.status, 0) << lint.output;
  EXPECT_EQ(daemon.Metric(R"(hostgraph_top_edge_bytes{src="web 1",dst="</b><i a=\"\\\">&"})"), 30);
}

TEST_F(Inputs, OnlyATerminalGetsAProgressBar) {
  // At its own pace, this replay lasts until it is stopped.
  const std::string slow = scratch_.Write(
      "slow",
      synthetic::Pcap(std::vector{Tcp(0s, Host(1), Host(2)), Tcp(30min, Host(1), Host(2))}));
  RunningDaemon plain({"replay", slow, "--speed", "1"}, {.state = "reading"});

  const Descriptor terminal(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  std::array<char, 4096> buffer{};
  ASSERT_EQ(unlockpt(terminal.get()), 0);
  ASSERT_EQ(ptsname_r(terminal.get(), buffer.data(), buffer.size()), 0);
  const Process process({"sh", "-c", R"(exec "$@" 2>"$0")", buffer.data(), kProgram, "replay", slow,
                         "--speed", "1", "--listen", fmt::format("127.0.0.1:{}", FreePort())});
  std::string shown;
  EXPECT_TRUE(Eventually([&] {
    const ssize_t count = read(terminal.get(), buffer.data(), buffer.size());
    shown.append(buffer.data(), std::max<ssize_t>(count, 0));
    return shown.find("###] 100%") != std::string::npos;
  })) << shown;
  EXPECT_THAT(plain.process().Output(), testing::Not(HasSubstr("\r")));
}

}  // namespace
}  // namespace hostgraph
