#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <csignal>
#include <deque>
#include <fstream>

#include "daemon/system/descriptor.h"
#include "synthetic/frames.h"
#include "tests/e2e/certificate.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

class Operation : public testing::Test {
 protected:
  Scratch scratch_;
  std::string capture_ = scratch_.Write(
      "a.pcap", synthetic::Pcap(std::vector{Tcp(0s, Host(1), Host(2)), Tcp(9s, Host(3), Host(4))}));
};

TEST_F(Operation, ExitStatusTellsAWrongFlagFromAFailure) {
  const RunningDaemon other({"replay", capture_});
  const Scratch empty;
  const std::vector<std::tuple<Words, int, std::string>> cases{
      {{"--version"}, 0, "hostgraph 0."},
      {{"replay", "--help"}, 0, "--speed"},
      {{"check-config", SOURCE_DIR "/config/hostgraph.yaml"}, 0, ": ok"},
      {{}, 2, "needs a command"},
      {{"replay", capture_, "--sped", "2"}, 2, "--sped"},
      {{"replay", capture_, "--speed", "0"}, 2, "--speed"},
      {{"replay", capture_, "--set", "window"}, 2, "KEY=VALUE"},
      {{"replay", capture_, "--filter", "tcp prot 1"}, 2, "--filter: capture.filter"},
      {{"run"}, 2, "-i INTERFACE"},
      {{"check-config", scratch_.Write("c.yaml", "capture:\n  filter: prot")}, 2, "c.yaml:2"},
      {{"check-config", scratch_.Write("t.yaml", "http: {tls_key: k, tls_certificate: c}")},
       2,
       "No such file"},
      {{"replay", scratch_.Path("gone.pcap")}, 1, "gone.pcap: No such file"},
      {{"top", "-r", empty.Path("")}, 1, "the folder is empty"},
      {{"replay", "-", "--listen", fmt::format("127.0.0.1:{}", FreePort())},
       1,
       "stdin: it is empty"},
      {{"run", "-i", "nosuch0"}, 1, "nosuch0"},
      {{"replay", capture_, "--listen", fmt::format("127.0.0.1:{}", other.port())},
       1,
       "already in use"},
  };
  for (auto [command, status, message] : cases) {
    command.insert(command.begin(), kProgram);
    const Ending outcome = RunToEnd(command);
    EXPECT_EQ(outcome.status, status) << outcome.output;
    EXPECT_THAT(outcome.output, HasSubstr(message));
  }
}

TEST_F(Operation, APipeIsQueryableWhileItFlowsAndDoesNotBlockAStop) {
  const std::string path = scratch_.Path("pipe");
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const Descriptor pipe(open(path.c_str(), O_RDWR | O_CLOEXEC));
  const RunningDaemon daemon({"replay", "-"}, {.state = "reading", .input_path = path});
  std::ofstream(path) << ReadFile(capture_);
  EXPECT_TRUE(Eventually([&] { return daemon.Field("/v1/edges", "/total") == 1; }));
  EXPECT_EQ(daemon.Send("/readyz").status, 503);
}

TEST_F(Operation, APacedReplayHoldsPacketsUntilTheyAreDue) {
  const RunningDaemon slow({"replay", capture_, "--speed", "0.001"}, {.state = "reading"});
  const RunningDaemon quick({"replay", capture_, "--speed", "30"});
  EXPECT_EQ(quick.Field("/v1/status", "/clock"), "2024-05-06T09:00:09Z");
  EXPECT_EQ(slow.Field("/v1/status", "/clock"), "2024-05-06T09:00:00Z");
}

TEST_F(Operation, ATokenGuardsAllButTheProbes) {
  RunningDaemon daemon(
      {"replay", capture_, "--set", "http.token_file=" + scratch_.Write("token", "one\n")},
      {.token = "one"});
  for (const std::string wrong : {"Authorization: Bearer on", "Authorization: Basic one", "X: y"}) {
    EXPECT_EQ(daemon.Send("/v1/hosts", "", {wrong}).status, 401);
    EXPECT_EQ(daemon.Send("/metrics", "", {wrong}).status, 401);
    EXPECT_EQ(daemon.Send("/readyz", "", {wrong}).status, 200);
  }
  scratch_.Write("token", "two");
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("settings reloaded"));
  EXPECT_EQ(daemon.Send("/v1/hosts").status, 401);
  EXPECT_EQ(daemon.Send("/v1/hosts", "", {"Authorization: bearer two"}).status, 200);
}

TEST_F(Operation, TlsIsServedAndItsCertificateRenewed) {
  const std::string config =
      scratch_.Write("c.yaml", "http: {tls_certificate: a.pem, tls_key: a.key}");
  RunningDaemon daemon({"replay", capture_, "-c", config},
                       {.certificate = MakeCertificate(scratch_, "a")});
  EXPECT_EQ(daemon.Field("/v1/edges", "/total"), 2);
  EXPECT_EQ(Fetch({.url = fmt::format("http://127.0.0.1:{}/healthz", daemon.port())}).status, 0);

  const Request trusting_new{.url = daemon.Url("/healthz"),
                             .trusted_certificate = MakeCertificate(scratch_, "b")};
  EXPECT_EQ(Fetch(trusting_new).status, 0);
  scratch_.Write("c.yaml", "http: {tls_certificate: b.pem, tls_key: b.key}");
  daemon.process().Signal(SIGHUP);
  EXPECT_TRUE(Eventually([&] { return Fetch(trusting_new).status == 200; }));
}

TEST_F(Operation, ABadReloadKeepsTheOldSettings) {
  RunningDaemon daemon({"replay", capture_, "-c", scratch_.Write("c.yaml", "metrics: {top: 1}")});
  scratch_.Write("c.yaml", "metrics: {top: 2}\nwindw: 1h");
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("c.yaml:2: unknown setting"));
  EXPECT_EQ(daemon.Metric("hostgraph_top_edge_bytes"), 100);
  EXPECT_EQ(daemon.Metric("hostgraph_failed_reloads_total"), 1);

  scratch_.Write("c.yaml", "metrics: {top: 2}\nwindow: 1h");
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("take a restart: window"));
  EXPECT_EQ(daemon.Metric("hostgraph_top_edge_bytes"), 200);
}

TEST_F(Operation, ServingGoesOnAfterDescriptorsRunOut) {
#ifdef HOSTGRAPH_SANITIZED
  GTEST_SKIP() << "the sanitizers need descriptors of their own";
#endif
  RunningDaemon daemon({"replay", capture_});
  const rlimit few{.rlim_cur = 20, .rlim_max = 20};
  ASSERT_EQ(prlimit(daemon.process().pid(), RLIMIT_NOFILE, &few, nullptr), 0);
  std::deque<RawClient> idle;
  for (int i = 0; i < 25; ++i) idle.emplace_back(daemon.port());
  EXPECT_GT(daemon.Metric(R"(hostgraph_http_refusals_total{reason="connection_limit"})"), 0);
}

TEST_F(Operation, SystemdHearsOfReadinessReloadsAndLife) {
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  scratch_.Path("notify").copy(address.sun_path, sizeof address.sun_path - 1);
  const Descriptor inbox(socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  ASSERT_EQ(bind(inbox.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
  const auto hears = [&](std::string_view word) {
    return Eventually([&] {
      std::array<char, 256> message{};
      return recv(inbox.get(), message.data(), message.size() - 1, 0) > 0 &&
             std::string_view(message.data()).starts_with(word);
    });
  };
  RunningDaemon daemon(
      {"replay", capture_},
      {.environment = {"NOTIFY_SOCKET=" + scratch_.Path("notify"), "WATCHDOG_USEC=2000000"}});
  EXPECT_TRUE(hears("READY=1"));
  EXPECT_TRUE(hears("WATCHDOG=1") && hears("WATCHDOG=1"));
  daemon.process().Signal(SIGHUP);
  EXPECT_TRUE(hears("RELOADING=1") && hears("READY=1"));
  daemon.process().Signal(SIGINT);
  EXPECT_TRUE(hears("STOPPING=1"));
}

TEST_F(Operation, TheUnitIsValidAndHardened) {
  std::string unit = ReadFile(SOURCE_DIR "/systemd/hostgraph.service");
  constexpr std::string_view kInstalled = "/usr/bin/hostgraph";
  for (size_t at = unit.find(kInstalled); at != std::string::npos; at = unit.find(kInstalled)) {
    unit.replace(at, kInstalled.size(), kProgram);
  }
  const std::string path = scratch_.Write("hostgraph.service", unit);
  const Ending verified = RunToEnd({"systemd-analyze", "verify", "--man=no", path});
  EXPECT_EQ(verified.status, 0);
  EXPECT_EQ(verified.output, "");
  const Ending rated =
      RunToEnd({"systemd-analyze", "security", "--offline=true", "--threshold=25", path});
  EXPECT_EQ(rated.status, 0) << rated.output;
}

class Flood : public testing::TestWithParam<const char*> {};

TEST_P(Flood, StaysWithinTheMemoryLimitAndSaysWhatWasShed) {
  constexpr size_t kPackets = 500'000;
  const Scratch scratch;
  RunningDaemon daemon({"replay",
                        scratch.Write("a.pcap", synthetic::Pcap(synthetic::Flood(kPackets))),
                        "--set", "memory_limit=64MiB", "--set", GetParam()});
  const std::string victim = "/v1/hosts/" + synthetic::kFloodVictim.ToString();
  EXPECT_THAT(daemon.Field(victim, "/incomplete_because").as_string().c_str(), HasSubstr("memory"));
  EXPECT_EQ(daemon.Field(victim + "?tier=summary", "/in/packets"), kPackets);
  EXPECT_EQ(daemon.Metric("hostgraph_window_lost_records_total") +
                daemon.Metric("hostgraph_window_records"),
            kPackets);
  EXPECT_THAT(daemon.Send("/v1/hosts?limit=100000").status, testing::AnyOf(200, 503));
#ifndef HOSTGRAPH_SANITIZED
  EXPECT_LE(daemon.process().PeakMemory(), size_t{64} << 20);
#endif
}

INSTANTIATE_TEST_SUITE_P(OverManyTicksOrOne, Flood,
                         testing::Values("resolution=1s", "resolution=1h"));

}  // namespace
}  // namespace hostgraph
