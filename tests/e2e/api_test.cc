#include <gmock/gmock.h>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

class SmallGraph : public testing::Test {
 protected:
  static std::vector<Packet> Packets() {
    return {Tcp(0s, Host(1), Host(2), 100, 22), ReplyTo(Tcp(0s, Host(1), Host(2), 900, 22)),
            Tcp(5s, Host(2), Host(3), 300, 445), Tcp(12s, Host(1), Host(2), 50),
            Tcp(20s, Ip("2001:db8::1"), Ip("2001:db8::2"), 70)};
  }

  std::string Items(const std::string& target, const Words& names) const {
    return Columns(daemon_.Field(target, "/items"), names);
  }

  Scratch scratch_;
  RunningDaemon daemon_{{"replay", scratch_.Write("a.pcap", synthetic::Pcap(Packets()))}};
};

TEST_F(SmallGraph, StatusCountsEverything) {
  const auto status = daemon_.Ask("/v1/status");
  EXPECT_EQ(
      Columns(boost::json::array{status}, {"clock", "hosts", "edges", "records", "totals/bytes"}),
      "2024-05-06T09:00:20Z 5 4 5 1420");
  EXPECT_EQ(Columns(status.at("sources"), {"kind", "state", "packets", "warning"}),
            "file done 5 null");
  EXPECT_EQ(daemon_.Send("/healthz").status, 200);
  EXPECT_EQ(daemon_.Send("/readyz").status, 200);
}

TEST_F(SmallGraph, AHostHasServices) {
  EXPECT_EQ(Items("/v1/hosts/10.0.0.2/services", {"service", "bytes"}), "tcp/22 900, tcp/445 300");
  EXPECT_EQ(Items("/v1/hosts/10.0.0.2/services?direction=in&initiated=true", {"service", "bytes"}),
            "tcp/22 100, tcp/443 50");
  EXPECT_EQ(Items("/v1/hosts/192.0.2.1/services", {"service"}), "");
}

TEST_F(SmallGraph, AHostHasTotalsAndTimes) {
  EXPECT_EQ(daemon_.Ask("/v1/hosts/::ffff:10.0.0.2"), Json(R"({"host": "10.0.0.2",
      "out": {"bytes": 1200, "packets": 2, "connections": 1, "peers": 2},
      "in": {"bytes": 150, "packets": 2, "connections": 2, "peers": 1},
      "first_seen": "2024-05-06T09:00:00Z", "last_seen": "2024-05-06T09:00:12Z",
      "range": {"from": "2024-05-06T09:00:00Z", "to": "2024-05-06T09:00:21Z"},
      "exact": true, "complete": true})"));
  EXPECT_EQ(daemon_.Field("/v1/hosts/192.0.2.1", "/first_seen"), nullptr);
  EXPECT_EQ(daemon_.Field("/v1/edges/192.0.2.1/10.0.0.1", "/bytes"), 0);
}

TEST_F(SmallGraph, ListsAreRankedFilteredAndPaged) {
  EXPECT_EQ(Items("/v1/hosts?sort=in_bytes&within=10.0.0.0/8&offset=1", {"host"}),
            "10.0.0.3, 10.0.0.2");
  EXPECT_EQ(Items("/v1/hosts/10.0.0.2/peers", {"host", "bytes"}), "10.0.0.1 900, 10.0.0.3 300");
  EXPECT_EQ(Items("/v1/hosts/10.0.0.2/peers?direction=in&service=tcp/22", {"bytes"}), "100");
  EXPECT_EQ(Items("/v1/edges?initiated=true&dst=10.0.0.0/24&limit=1", {"src", "dst"}),
            "10.0.0.2 10.0.0.3");
  EXPECT_EQ(Items("/v1/timeline?step=10s&src=10.0.0.0/24", {"time", "bytes"}),
            "2024-05-06T09:00:00Z 1300, 2024-05-06T09:00:10Z 50");
  EXPECT_EQ(
      Columns(daemon_.Field("/v1/edges/10.0.0.1/10.0.0.2", "/services"), {"service", "bytes"}),
      "tcp/22 100, tcp/443 50");
}

TEST_F(SmallGraph, ARangeTakesEveryTickThatItOverlaps) {
  for (const std::string range : {"from=1714986005.9&to=1714986012.1", "from=-15s&to=-7s",
                                  "from=2024-05-06T11:00:05+02:00&to=2024-05-06T09:00:13Z"}) {
    EXPECT_EQ(Items("/v1/edges?" + range, {"bytes"}), "300, 50") << range;
  }
}

TEST_F(SmallGraph, ReachFollowsTheFilter) {
  EXPECT_EQ(Columns(daemon_.Field("/v1/reach?src=10.0.0.1&dst=10.0.0.3", "/path"), {"dst", "time"}),
            "10.0.0.2 2024-05-06T09:00:00Z, 10.0.0.3 2024-05-06T09:00:05Z");
  EXPECT_EQ(daemon_.Field("/v1/reach?src=10.0.0.2&dst=10.0.0.1&initiated=true", "/reachable"),
            false);
  EXPECT_EQ(Items("/v1/hosts/10.0.0.3/reachable?direction=in", {"host", "hops"}),
            "10.0.0.2 1, 10.0.0.1 2");
}

TEST_F(SmallGraph, BothTiersAgree) {
  const std::string edges =
      R"({"edges": [["10.0.0.1", "10.0.0.2"], ["10.0.0.2", "10.0.0.3"], ["10.0.0.1", "10.0.0.2"]]})";
  for (const std::string tier : {"tier=window", "tier=summary"}) {
    EXPECT_EQ(daemon_.Ask("/v1/subgraph?" + tier, edges).at("bytes"), 450);
    EXPECT_EQ(daemon_.Field("/v1/hosts/10.0.0.2?" + tier, "/out/bytes"), 1200);
    EXPECT_EQ(daemon_.Field("/v1/edges/10.0.0.1/10.0.0.2?" + tier, "/packets"), 2);
    EXPECT_EQ(daemon_.Field("/v1/reach?src=10.0.0.1&dst=10.0.0.3&" + tier, "/reachable"), true);
    EXPECT_EQ(daemon_.Field("/v1/reach?src=10.0.0.3&dst=10.0.0.1&" + tier, "/reachable"), false);
    EXPECT_EQ(daemon_.Field("/v1/hosts/10.0.0.2?" + tier, "/exact"), tier == "tier=window");
  }
}

TEST_F(SmallGraph, EachRefusalNamesItsCause) {
  const std::vector<std::tuple<std::string, std::string, int, std::string>> cases{
      {"/v1/hosts/10.0.0.256", "", 400, "'10.0.0.256'"},
      {"/v1/hosts/%ff%0a", "", 400, R"('\xff\x0a')"},
      {"/v1/edges?form=1", "", 400, "did you mean 'from'?"},
      {"/v1/edges?limit=100001", "", 400, "limit:"},
      {"/v1/edges?limit=1&limit=2", "", 400, "twice"},
      {"/v1/edges?from=9&to=3", "", 400, "from is later"},
      {"/v1/edges?service=shh", "", 400, "service:"},
      {"/v1/edges?tier=summary", "", 400, "summary serves only"},
      {"/v1/hosts/::1?tier=summary&initiated=true", "", 400, "cannot filter"},
      {"/v1/hosts?sort=size", "", 400, "out_bytes"},
      {"/v1/timeline?step=1500ms", "", 400, "multiple of the resolution"},
      {"/v1/reach?src=::1", "", 400, "dst is required"},
      {"/v1/status?x", "", 400, "takes none"},
      {"/v1/edges?src=%zz", "", 400, "percent-encode"},
      {"/v1/host", "", 404, "the nearest is /v1/hosts"},
      {"/v1/subgraph", "", 405, "POST"},
      {"/v1/subgraph", std::string(5000, '['), 400, "too deep"},
      {"/v1/subgraph", R"({"edge": []})", 400, "did you mean 'edges'?"},
      {"/v1/subgraph", R"({"edges": [["::1", "::2"], ["::1", 2]]})", 400, "edges[1]"},
  };
  for (const auto& [target, body, status, message] : cases) {
    const Reply reply = daemon_.Send(target, body);
    EXPECT_EQ(reply.status, status) << target;
    EXPECT_THAT(reply.Json().at_pointer("/error/message").as_string().c_str(), HasSubstr(message));
  }
}

TEST_F(SmallGraph, AForeignHostHeaderIsRefused) {
  EXPECT_EQ(daemon_.Send("/v1/hosts", "", {"Host: localhost.example"}).status, 403);
  EXPECT_EQ(daemon_.Send("/v1/hosts", "", {"Host: localhost:1"}).status, 200);
  EXPECT_EQ(daemon_.Send("/v1/hosts", "", {"Host: [::1]:1"}).status, 200);
}

TEST(Deadline, AnAnswerThatWasCutShortSaysSo) {
  const Scratch scratch;
  const RunningDaemon daemon({"replay",
                              scratch.Write("a.pcap", synthetic::Pcap(synthetic::Flood(100'000))),
                              "--set", "http.query_timeout=1ms"});
  const auto answer = daemon.Ask("/v1/edges?limit=100000");
  EXPECT_EQ(answer.at("complete"), false);
  EXPECT_THAT(answer.at("incomplete_because").as_string().c_str(), HasSubstr("time limit"));
  EXPECT_GE(daemon.Metric(R"(hostgraph_queries_cut_short_total{reason="time_limit"})"), 1);
}

}  // namespace
}  // namespace hostgraph
