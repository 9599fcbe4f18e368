#include <gmock/gmock.h>

#include <array>
#include <csignal>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/schema.h"
#include "synthetic/frames.h"
#include "tests/e2e/archive_fixture.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using testing::Not;

Words StatementsOfVersion(int version) {
  const std::string text =
      ReadFile(fmt::format(SOURCE_DIR "/tests/fixtures/archive-version-{}.sql", version));
  const std::vector<std::string_view> lines = Split(Trim(text), '\n');
  return {lines.begin(), lines.end()};
}

using ArchiveTier = ArchiveFixture;

TEST_F(ArchiveTier, TwoSensorsAnswerAsOneThatSawEverything) {
  servers_[0].Start();
  const std::vector<Packet> office = synthetic::Office();
  // The jump host's sensor sees the middle of the intrusion, and the other one its ends.
  std::array<std::vector<Packet>, 2> seen;
  for (const Packet& packet : office) {
    const auto [lower, higher] = std::minmax(packet.src, packet.dst);
    seen[lower == Ip("10.2.0.5") && higher != Ip("10.2.0.50") ? 1 : 0].push_back(packet);
  }
  const RunningDaemon whole({"replay", scratch_.Write("office.pcap", synthetic::Pcap(office))});
  const RunningDaemon first(Sensor("first", synthetic::Pcap(seen[0]), {History()}));
  const RunningDaemon second(Sensor("second", synthetic::Pcap(seen[1])));
  ASSERT_TRUE(HasSentAll(first) && HasSentAll(second));
  const RunningDaemon asker(Command({"run"}, {"http.query_timeout=1m"}));

  const std::string pair =
      R"({"edges": [["10.3.0.10", "10.2.0.30"], ["10.2.0.30", "203.0.113.66"]])";
  const std::vector<std::pair<std::string, std::string>> questions{
      {"hosts?sort=in_peers", ""},
      {"hosts?within=::/0", ""},
      {"hosts/10.2.0.5?", ""},
      {"hosts/10.2.0.5/peers?direction=in", ""},
      {"hosts/10.1.0.23/services?", ""},
      {"hosts/10.1.0.23/reachable?max_hops=2", ""},
      {"hosts/10.1.0.23/reachable?ordered=true", ""},
      {"hosts/10.3.0.10/reachable?ordered=true&direction=in", ""},
      {"hosts/10.2.0.5/triangles?", ""},
      {"edges?src=10.1.0.0/16&dst=10.2.0.0/24", ""},
      {"edges?src=local,!10.1.0.0/16&dst=internet,10.2.0.5", ""},
      {"conversations?", ""},
      {"conversations?client=local&server=10.2.0.5&sort=last_seen", ""},
      {"conversations?host=10.2.0.5", ""},
      {"services?server=!local", ""},
      {"changes?baseline_to=1714986600&client=10.1.0.23,10.2.0.0/16", ""},
      {"timeline?step=5m&dst=::/0", ""},
      {"timeline?step=10m&src=10.2.0.5", ""},
      {"reach?src=10.1.0.23&dst=10.3.0.10&ordered=true&max_hops=3", ""},
      {"analytics/pagerank?iterations=5", ""},
      {"subgraph?", pair + "}"},
      {"periods?", pair + R"(, "hold": "2m"})"},
      {"match?", R"({"edges": "?a -tcp/22-> ?b -tcp/22-> ?c", "ordered": true})"}};
  for (const char* scope :
       {"", "&connected=true", "&outcome=refused,unanswered", "&service=!ssh,!udp/1-100",
        "&initiated=true&service=tcp/22,tcp/5432,udp&from=1714986840&to=1714987700"}) {
    for (const auto& [target, body] : questions) {
      const std::string asked = fmt::format("/v1/{}{}", target, scope);
      EXPECT_EQ(asker.Ask(asked + "&tier=archive", body), whole.Ask(asked, body)) << asked;
    }
  }
  const std::string path =
      "/v1/reach?src=10.1.0.23&dst=10.3.0.10&ordered=true&connected=true&tier=archive";
  EXPECT_EQ(Columns(asker.Field(path, "/path"), {"dst"}), "10.2.0.5, 10.2.0.30, 10.3.0.10");
  EXPECT_EQ(asker.Field(path + "&sensor=first", "/reachable"), false);
  EXPECT_EQ(asker.Send("/v1/edges?format=csv&tier=archive").body,
            whole.Send("/v1/edges?format=csv").body);
  EXPECT_EQ(Columns(asker.Field("/v1/sensors", "/items"), {"sensor"}), "first, second");
}

// tests/fixtures/README.md says what the tables hold. Neither they nor this test may change.
TEST_F(ArchiveTier, TablesOfVersion1AreReadAndWrittenOn) {
  servers_[0].Start();
  for (const std::string& statement : StatementsOfVersion(1)) server().Query(statement);
  const RunningDaemon asker(Command({"run"}));
  const auto edges = [&] {
    return Columns(asker.Field("/v1/edges?tier=archive", "/items"),
                   {"src", "dst", "bytes", "packets", "last_seen"});
  };
  const std::string stored =
      "2001:db8::1 2001:db8::2 5000000000 9 2024-05-06T09:00:02Z, "
      "10.0.0.1 10.0.0.2 300 3 2024-05-06T09:00:04Z, "
      "10.0.0.2 caf\xc3\xa9 70 1 2024-05-06T09:00:01Z";
  EXPECT_EQ(edges(), stored);

  const RunningDaemon sensor(Sensor("first", "10.0.0.3 10.0.0.4 1714986060 9\n"));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(edges(), stored + ", 10.0.0.3 10.0.0.4 9 1 2024-05-06T09:01:00Z");
  const auto edge = asker.Ask("/v1/edges/10.0.0.1/10.0.0.2?initiated=true&tier=archive");
  EXPECT_EQ(Columns(edge.at("services"), {"service", "bytes"}), "udp/53 200, tcp/22 100");
  EXPECT_EQ(edge.at("complete"), true);
}

// tests/fixtures/README.md says what the tables hold. Neither they nor this test may change.
TEST_F(ArchiveTier, TablesOfVersion2AreReadAndWrittenOn) {
  servers_[0].Start();
  for (const std::string& statement : StatementsOfVersion(2)) server().Query(statement);
  const RunningDaemon asker(Command({"run"}));
  const auto calls = [&](const std::string& outcome) {
    return Columns(
        asker.Field("/v1/edges?tier=archive&initiated=true&outcome=" + outcome, "/items"),
        {"src", "dst", "bytes", "packets", "connections"});
  };
  const auto is_complete = [&](const std::string& range) {
    return asker.Field("/v1/edges?tier=archive&" + range, "/complete").as_bool();
  };
  EXPECT_EQ(calls("answered"), "10.0.0.1 10.0.0.2 860 4 1");
  EXPECT_EQ(calls("refused"), "10.0.0.1 10.0.0.3 60 1 1");
  EXPECT_EQ(calls("unanswered"), "10.0.0.1 10.0.0.4 60 1 1");
  EXPECT_TRUE(is_complete("to=1714986010"));
  EXPECT_FALSE(is_complete("from=1714986010&to=1714986011"));

  const RunningDaemon sensor(
      Sensor("first", synthetic::Pcap(std::vector{Tcp(1min, Host(1), Host(2), 500)})));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(calls("answered"), "10.0.0.1 10.0.0.2 1360 5 2");
  EXPECT_EQ(calls("refused,unanswered"), "10.0.0.1 10.0.0.3 60 1 1, 10.0.0.1 10.0.0.4 60 1 1");
  EXPECT_FALSE(is_complete("from=1714986018&to=1714986019"));
  EXPECT_TRUE(is_complete("from=1714986019"));
}

TEST_F(ArchiveTier, AnUpgradeThatWasKilledGoesOnAndKeepsOutcomesApart) {
  servers_[0].Start();
  for (const std::string& statement : StatementsOfVersion(1)) server().Query(statement);
  const RunningDaemon asker(Command({"run"}));
  const auto edges = [&](const std::string& outcome) {
    return Columns(
        asker.Field("/v1/edges?tier=archive&initiated=true&outcome=" + outcome, "/items"),
        {"bytes", "connections"});
  };
  EXPECT_EQ(edges("unknown"), "300 0, 70 0");
  EXPECT_EQ(edges("answered,refused,unanswered"), "");

  server().Query(clickhouse::AddOutcomeStatement("hostgraph", "records", /*is_distributed=*/false));
  EXPECT_EQ(edges("unknown"), "300 0, 70 0");
  Packet attempt = Tcp(1min, Host(1), Host(2), 60);
  attempt.signal = Signal::kSyn;
  attempt.src_port = 40001;
  const RunningDaemon sensor(
      Sensor("first", synthetic::Pcap(std::vector{attempt, Tcp(1min, Host(1), Host(2), 500)})));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(server().Query("SELECT max(version) FROM hostgraph.versions"), "2");
  server().Query("OPTIMIZE TABLE hostgraph.records FINAL");
  EXPECT_EQ(edges("unknown"), "300 0, 70 0");
  EXPECT_EQ(edges("answered"), "500 1");
  EXPECT_EQ(edges("unanswered"), "60 1");
}

TEST_F(ArchiveTier, ShardedTablesOfVersion1AreUpgradedOnEveryServer) {
  for (ClickHouseServer& each : servers_) {
    each.Start(servers_);
    for (const std::string& statement : StatementsOfVersion(1)) {
      const bool is_row = statement.starts_with("INSERT") &&
                          !statement.starts_with("INSERT INTO hostgraph.versions");
      if (!is_row || &each == &server()) each.Query(statement);
    }
    for (const char* table : {"records", "names", "spans"}) {
      each.Query(fmt::format("RENAME TABLE hostgraph.{0} TO hostgraph.{0}_local", table));
      each.Query(
          fmt::format("CREATE TABLE hostgraph.{0} AS hostgraph.{0}_local ENGINE = "
                      "Distributed(pair, hostgraph, {0}_local, rand())",
                      table));
    }
  }
  std::vector<Packet> calls;
  for (uint32_t i = 0; i < 50; ++i) calls.push_back(Tcp(1min, Host(100 + i), Host(2)));
  const RunningDaemon sensor(
      Sensor("first", synthetic::Pcap(calls),
             {"archive.cluster=pair",
              fmt::format("archive.servers={},{}", servers_[0].url(), servers_[1].url())}));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(sensor.Field("/v1/hosts/10.0.0.2?tier=archive", "/in"),
            Json(R"({"bytes": 5300, "packets": 53, "connections": 50, "peers": 51})"));
  for (const ClickHouseServer& each : servers_)
    EXPECT_EQ(each.Query("SELECT max(version) FROM hostgraph.versions"), "2");
}

TEST_F(ArchiveTier, NamesStayTextAndEachSensorHasItsShare) {
  servers_[0].Start();
  const std::string list = "src,dst,time,bytes\nx'); DROP TABLE records;--,b\\,1714986000,7\n";
  const RunningDaemon first(Sensor("o'hare\\", list));
  const RunningDaemon second(
      Sensor("plain", list + "x'); DROP TABLE records;--,b\\,1714986001,2\n"));
  ASSERT_TRUE(HasSentAll(first) && HasSentAll(second));
  const RunningDaemon asker(Command({"run"}));
  const std::string edge = "/v1/edges/x');%20DROP%20TABLE%20records;--/b%5C?tier=archive";
  EXPECT_EQ(asker.Field(edge, "/bytes"), 16);
  EXPECT_EQ(Columns(asker.Field(edge, "/sensors"), {"sensor", "bytes"}), "plain 9, o'hare\\ 7");
  EXPECT_EQ(asker.Field(edge + "&sensor=o'hare%5C", "/bytes"), 7);
  EXPECT_EQ(asker.Field("/v1/edges?tier=archive", "/items/0/dst"), "b\\");
  EXPECT_THAT(asker.Send(edge + "&sensor=plan").body, HasSubstr("did you mean 'plain'"));
  EXPECT_THAT(RunToEnd({kProgram, "edge", "x'); DROP TABLE records;--", "b\\", "--tier", "archive",
                        "--url", asker.Url("")})
                  .output,
              HasSubstr("plain      9 B"));
}

TEST_F(ArchiveTier, CountsEachRecordOnceThroughOutagesAndKills) {
  const auto part = [](Duration from) {
    std::vector<Packet> packets;
    for (uint32_t i = 0; i < 100; ++i)
      packets.push_back(Tcp(from + (i * 25ms), Host(1), Host(2 + (i % 7))));
    return synthetic::Pcap(packets);
  };
  std::optional<RunningDaemon> sensor(std::in_place, Sensor("one", part(0s), {History()}));
  ASSERT_TRUE(Fails(*sensor));
  EXPECT_EQ(sensor->Field("/v1/status", "/archive/backlog_records"), 21);
  EXPECT_EQ(sensor->Send("/v1/hosts?tier=archive").status, 503);
  EXPECT_THAT(sensor->Send("/v1/hosts?tier=archive").body, HasSubstr("unreachable"));
  Kill(sensor);

  // Each part goes on within the last tick of the one before.
  servers_[0].Start();
  sensor.emplace(Sensor("one", part(2500ms), {History()}));
  ASSERT_TRUE(HasSentAll(*sensor));
  Kill(sensor);

  // The records arrive, again and again, but the sensor never learns that its batch did.
  server().Query("SYSTEM STOP MERGES");
  server().Query("ALTER TABLE hostgraph.spans ADD COLUMN trap UInt8 MATERIALIZED intDiv(1, kind)");
  sensor.emplace(Sensor("one", part(5s), {History()}));
  ASSERT_TRUE(Eventually([&] { return sensor->Metric("hostgraph_archive_errors_total") >= 2; }));
  EXPECT_GT(
      std::stoi(server().Query("SELECT sum(packets) FROM hostgraph.records WHERE direction = 0")),
      300);
  server().Query("ALTER TABLE hostgraph.spans DROP COLUMN trap");
  servers_[0].Kill();
  servers_[0].Start();
  ASSERT_TRUE(HasSentAll(*sensor));
  EXPECT_EQ(sensor->Field("/v1/hosts/10.0.0.1?tier=archive", "/out/packets"), 300);
  EXPECT_EQ(sensor->Ask("/v1/timeline?tier=archive"), sensor->Ask("/v1/timeline?tier=history"));
  EXPECT_EQ(sensor->Metric("hostgraph_archive_backlog_records"), 0);
}

TEST_F(ArchiveTier, WithoutHistoryWhatDoesNotFitIsCountedAndMarked) {
  const RunningDaemon sensor(Sensor("one", synthetic::Pcap(synthetic::Flood(200'000)),
                                    {"memory_limit=128MiB", "http.query_timeout=1m"}));
  const double lost = sensor.Metric("hostgraph_archive_lost_records_total");
  EXPECT_GT(lost, 0);
  servers_[0].Start();
  ASSERT_TRUE(HasSentAll(sensor));
  const auto victim = sensor.Ask("/v1/hosts/192.0.2.1?tier=archive");
  EXPECT_EQ(victim.at_pointer("/in/packets"), 200'000 - static_cast<int>(lost));
  EXPECT_EQ(victim.at("complete"), false);
  EXPECT_EQ(sensor.Field("/v1/hosts/192.0.2.1?tier=archive&to=1714986010", "/complete"), true);
}

TEST_F(ArchiveTier, AReplayOutlastsItsHistorysRetentionAndARerunHidesNothing) {
  servers_[0].Start();
  const auto days = [](int count) {
    std::string list;
    for (int i = 0; i < count * 1000; ++i)
      list += fmt::format("::1 ::2 {}\n", 1714986000 + (i * 86));
    return list;
  };
  const RunningDaemon spooled(Sensor("spooled", days(30), {History(), "memory_limit=128MiB"}));
  ASSERT_TRUE(HasSentAll(spooled));
  EXPECT_EQ(spooled.Field("/v1/hosts/::1?tier=archive", "/out/packets"), 30'000);

  for (const int count : {3, 1})
    ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("rerun", days(count)))));
  server().Query("OPTIMIZE TABLE hostgraph.spans FINAL");
  EXPECT_EQ(spooled.Field("/v1/hosts/::1?tier=archive&sensor=rerun", "/out/packets"), 3000);
}

TEST_F(ArchiveTier, ASensorThatIsBehindMakesItsTimeIncomplete) {
  servers_[0].Start();
  std::vector<Packet> packets;
  for (const Duration at : {0s, 5s, 3000s}) packets.push_back(Tcp(at, Host(1), Host(2)));
  const RunningDaemon done(Sensor("done", synthetic::Pcap(packets), {"resolution=100ms"}));
  const RunningDaemon coarse(Sensor("coarse", "::1 ::2 1714980000\n", {"resolution=1h"}));
  Words paced = Sensor("behind", synthetic::Pcap(packets));
  paced.insert(paced.end(), {"--speed", "50"});
  const RunningDaemon behind(paced, {.state = "reading"});
  ASSERT_TRUE(HasSentAll(done) && HasSentAll(coarse));
  ASSERT_TRUE(Eventually([&] { return done.Field("/v1/sensors", "/total") == 3; }));
  const std::string host = "/v1/hosts/10.0.0.1?tier=archive";
  EXPECT_EQ(done.Field(host, "/complete"), false);
  EXPECT_EQ(done.Field(host + "&to=1714986001&from=1714986000", "/complete"), true);
  EXPECT_TRUE(
      Eventually([&] { return done.Field(host + "&sensor=done,coarse", "/complete") == true; }));
  EXPECT_EQ(coarse.Field(host + "&from=1714986004.5&sensor=done", "/range/from"),
            "2024-05-06T09:00:04.500Z");
}

TEST_F(ArchiveTier, IsShardedAndRefusesToAnswerWithoutAShard) {
  for (ClickHouseServer& shard : servers_) shard.Start(servers_);
  const RunningDaemon sensor(
      Sensor("one", synthetic::Pcap(synthetic::Flood(1000)),
             {"archive.cluster=pair",
              fmt::format("archive.servers={},{}", servers_[0].url(), servers_[1].url())}));
  ASSERT_TRUE(HasSentAll(sensor));
  for (const ClickHouseServer& shard : servers_) {
    EXPECT_GT(std::stoi(shard.Query("SELECT count() FROM hostgraph.records_local")), 800);
  }
  for (const std::string target : {"/v1/hosts/192.0.2.1?", "/v1/timeline?step=1s",
                                   "/v1/hosts/192.0.2.1/reachable?direction=in&ordered=true"}) {
    EXPECT_EQ(sensor.Ask(target + "&tier=archive"), sensor.Ask(target));
  }
  servers_[1].Kill();
  EXPECT_EQ(sensor.Send("/v1/hosts/192.0.2.1?tier=archive").status, 503);

  const RunningDaemon later(
      Sensor("two", "10.0.0.1 192.0.2.1 1714986000\n10.0.0.2 192.0.2.1 1714986000\n"));
  EXPECT_TRUE(Fails(later));
  servers_[1].Start(servers_);
  ASSERT_TRUE(HasSentAll(later));
  EXPECT_EQ(later.Field("/v1/hosts/192.0.2.1?tier=archive", "/in/packets"), 1002);
}

TEST_F(ArchiveTier, RetentionDropsWholeDaysAndSaysSo) {
  servers_[0].Start();
  std::string list;
  for (int day = 0; day < 5; ++day)
    list += fmt::format("10.0.0.1 10.0.0.2 {}\n", 1714986000 + (day * 86400));
  const RunningDaemon sensor(Sensor("one", list, {"archive.retention=2d"}));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_TRUE(
      Eventually([&] { return server().Query("SELECT count() FROM hostgraph.records") == "6"; }));
  const auto kept = sensor.Ask("/v1/hosts/10.0.0.1?tier=archive");
  EXPECT_EQ(Columns(boost::json::array{kept}, {"out/packets", "range/from", "complete"}),
            "3 2024-05-08T00:00:00Z true");
  EXPECT_EQ(sensor.Field("/v1/hosts/10.0.0.1?tier=archive&from=0", "/complete"), false);
}

TEST_F(ArchiveTier, KeepsItsLoginSecretAndMindsTheVersionOfTheTables) {
  servers_[0].Start();
  const auto login = [&](const std::string& text) {
    return "archive.credentials_file=" + scratch_.Write("login", text);
  };
  RunningDaemon refused(Sensor("one", "::1 ::2\n", {login("writer:wrong-word\n")}));
  ASSERT_TRUE(Fails(refused));
  const std::string said = refused.Send("/v1/status").body +
                           refused.Send("/v1/hosts?tier=archive").body + refused.process().Output();
  EXPECT_THAT(said, testing::AllOf(HasSubstr("refuses the login"), Not(HasSubstr("wrong-word")),
                                   Not(HasSubstr("writer"))));
  const Ending in_url =
      RunToEnd({kProgram, "run", "--set", "archive.url=http://me:hunter2@127.0.0.1:1"});
  EXPECT_EQ(in_url.status, 2);
  EXPECT_THAT(in_url.output, Not(HasSubstr("hunter2")));

  const RunningDaemon sensor(
      Sensor("one", "::1 ::2\n", {login(ClickHouseServer::kLogin), "http.query_timeout=1s"}));
  ASSERT_TRUE(HasSentAll(sensor));
  server().Signal(SIGSTOP);
  EXPECT_THAT(sensor.Send("/v1/hosts?tier=archive").body, HasSubstr("did not answer in time"));
  server().Signal(SIGCONT);
  server().Query("INSERT INTO hostgraph.versions VALUES (3)");
  EXPECT_THAT(sensor.Send("/v1/hosts?tier=archive").body, HasSubstr("version 3"));
}

}  // namespace
}  // namespace hostgraph
