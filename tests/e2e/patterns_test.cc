#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>
#include <fstream>

#include "daemon/system/descriptor.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// Three of a server's 20,000 clients: some eight trillion matches.
constexpr const char* kExplosive =
    R"({"edges": [{"src": "?a", "dst": "?s"}, {"src": "?b", "dst": "?s"}, {"src": "?c", "dst": "?s"}],)"
    R"( "within": "1m"})";

class Explosion : public testing::Test {
 protected:
  Scratch scratch_;
  std::string capture_ = scratch_.Write("a.pcap", synthetic::Pcap(synthetic::Flood(20'000)));
};

TEST_F(Explosion, AQueryStopsAtItsDeadlineWithinTheMemoryLimit) {
  RunningDaemon daemon(
      {"replay", capture_, "--set", "http.query_timeout=2s", "--set", "memory_limit=64MiB"});
  const auto answer = daemon.Ask("/v1/match", kExplosive);
  EXPECT_EQ(answer.at("complete"), false);
  EXPECT_EQ(answer.at("items").as_array().size(), 100);
#ifndef HOSTGRAPH_SANITIZED
  EXPECT_LE(daemon.process().PeakMemory(), size_t{64} << 20);
#endif
}

TEST_F(Explosion, AQueryStopsWhenItsClientHasGone) {
  const RunningDaemon daemon({"replay", capture_, "--set", "http.query_timeout=1h"});
  RawClient(daemon.port())
      .Send(fmt::format("POST /v1/match HTTP/1.1\r\nContent-Length: {}\r\n\r\n{}",
                        std::string_view(kExplosive).size(), kExplosive));
  EXPECT_TRUE(Eventually([&] {
    return daemon.Metric(R"(hostgraph_queries_cut_short_total{reason="client_gone"})") == 1;
  }));
}

TEST_F(Explosion, AWatchSaysSoAndLetsIngestFinish) {
  const std::string config =
      scratch_.Write("c.yaml", std::string("watches:\n  all: ") + kExplosive);
  const RunningDaemon daemon({"replay", capture_, "-c", config});
  EXPECT_EQ(daemon.Field("/v1/status", "/records"), 20'000);
  EXPECT_LT(daemon.Field("/v1/events?limit=0", "/total").to_number<int>(), 1100);
  const auto events = daemon.Field("/v1/events?limit=1100", "/items").as_array();
  const auto sum = std::ranges::find_if(
      events, [](const auto& event) { return event.as_object().contains("summed_host"); });
  ASSERT_NE(sum, events.end());
  EXPECT_EQ(sum->at("summed_host"), "192.0.2.1");
  EXPECT_EQ(sum->at("lower_bound"), true);
}

TEST(Watches, ReloadAndKeepWhatHasFired) {
  const Scratch scratch;
  const std::string path = scratch.Path("pipe");
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const Descriptor held_open(open(path.c_str(), O_RDWR | O_CLOEXEC));
  const std::string watch = R"({edges: [{src: "?a", dst: "?b", service: tcp/22}], within: 1m})";
  RunningDaemon daemon({"replay", path, "-c", scratch.Write("c.yaml", "watches:\n  old: " + watch)},
                       {.state = "reading"});
  const auto login_at = [](Duration at) {
    return synthetic::Pcap(
        std::vector{Tcp(at, Host(1), Host(2), 100, 22), Tcp(at + 5s, Host(8), Host(9))});
  };
  const auto has_events = [&](int count) {
    return Eventually([&] { return daemon.Field("/v1/events", "/total") == count; });
  };
  std::ofstream(path) << login_at(0s);
  ASSERT_TRUE(has_events(1));

  scratch.Write("c.yaml", "watches:\n  old: " + watch + "\n  new: " + watch);
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("settings reloaded"));
  std::ofstream(path) << login_at(10s).substr(synthetic::PcapHeader().size());
  ASSERT_TRUE(has_events(2));
  EXPECT_EQ(Columns(daemon.Field("/v1/events?order=newest", "/items"),
                    {"id", "watch", "hosts/?a", "times/0"}),
            "2 new 10.0.0.1 2024-05-06T09:00:10Z, 1 old 10.0.0.1 2024-05-06T09:00:00Z");
  EXPECT_EQ(daemon.Field("/v1/events?after=1&watch=old", "/total"), 0);
}

}  // namespace
}  // namespace hostgraph
