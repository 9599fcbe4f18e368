#include <gmock/gmock.h>

#include <deque>
#include <future>
#include <string>

#include "config/settings.h"
#include "synthetic/frames.h"
#include "synthetic/scenarios.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// Queries have 26 MiB.
class QueryMemory : public testing::Test {
 protected:
  static constexpr const char* kWaits = "hostgraph_query_memory_waits_total";
  static constexpr const char* kLongList = "/v1/hosts?limit=12000";

  Words Replay(size_t hosts, const std::string& setting) const {
    return {"replay", scratch_.Write("a.pcap", synthetic::Pcap(synthetic::Flood(hosts))),
            "--set",  "memory_limit=128MiB",
            "--set",  "http.query_timeout=5m",
            "--set",  "http.idle_timeout=5m",
            "--set",  setting};
  }

  static std::string WithHeader(const RunningDaemon& daemon, const std::string& target) {
    const RawClient client(daemon.port());
    client.Send(fmt::format("GET {} HTTP/1.0\r\n\r\n", target));
    return client.ReadToEnd();
  }

  // With the bodies of requests that never end, until less than 2 MiB are free.
  void TakeMemory(const RunningDaemon& daemon) {
    const auto taken = [&] { return daemon.Field("/v1/status", "/memory/queries").as_int64(); };
    while (taken() <= static_cast<int64_t>(MiB(24))) {
      const int64_t before = taken();
      uploads_.emplace_back(daemon.port())
          .Send("POST /v1/match HTTP/1.1\r\nContent-Length: 999999\r\n\r\n" +
                std::string(KiB(400), ' '));
      ASSERT_TRUE(Eventually([&] { return taken() >= before + static_cast<int64_t>(KiB(400)); }));
    }
  }

  Scratch scratch_;
  std::deque<RawClient> uploads_;
};

TEST_F(QueryMemory, AQueryWaitsForItWhileSmallOnesAreAnswered) {
  const RunningDaemon daemon(Replay(12'000, "window=all"));
  TakeMemory(daemon);
  auto large = std::async(std::launch::async, [&] { return daemon.Send(kLongList); });
  EXPECT_TRUE(Eventually([&] { return daemon.Metric(kWaits) > 0; }));
  EXPECT_EQ(daemon.Field("/v1/hosts?limit=5", "/total"), 12'001);
  uploads_.clear();
  EXPECT_EQ(large.get().Json().at("items").as_array().size(), 12'000);
}

TEST_F(QueryMemory, OneThatGetsNoTurnIsToldToTryAgain) {
  const RunningDaemon daemon(Replay(12'000, "http.query_timeout=500ms"));
  TakeMemory(daemon);
  std::string reply;
  // On a busy machine the time may be over before memory runs out.
  Eventually([&] { return (reply = WithHeader(daemon, kLongList)).starts_with("HTTP/1.1 503"); });
  EXPECT_THAT(reply, AllOf(HasSubstr("Retry-After"), HasSubstr("try again"),
                           Not(HasSubstr("memory_limit"))));
}

TEST_F(QueryMemory, OneThatNeverFitsGetsOnlyAdviceThatHelps) {
  const RunningDaemon daemon(Replay(150'000, "history.dir=" + scratch_.Path("history")));
  const std::string for_list = WithHeader(daemon, "/v1/hosts?limit=100000&tier=history");
  EXPECT_THAT(for_list, AllOf(HasSubstr("503"), HasSubstr("26MiB"), HasSubstr("lower limit"),
                              HasSubstr("raise memory_limit"), Not(HasSubstr("offset")),
                              Not(HasSubstr("Retry-After"))));
  EXPECT_THAT(WithHeader(daemon, "/v1/analytics/pagerank?limit=10&tier=history"),
              AllOf(HasSubstr("shorter range"), Not(HasSubstr("lower limit"))));
  EXPECT_EQ(daemon.Metric(kWaits), 0);
}

}  // namespace
}  // namespace hostgraph
