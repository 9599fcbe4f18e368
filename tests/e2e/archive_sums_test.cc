#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "daemon/storage/archive/sums_builder.h"
#include "synthetic/frames.h"
#include "tests/e2e/archive_fixture.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// Of three days, with many packets at the ends of minutes and hours.
std::string RaggedCapture(Dice& dice) {
  constexpr auto kPorts = std::to_array<uint16_t>({22, 53, 443});
  std::vector<Packet> packets;
  for (int i = 0; i < 1500; ++i) {
    Duration at = dice.Below(60) * 1h;
    if (!dice.OneIn(4)) at += dice.Below(60) * 1min;
    at += dice.OneIn(2) ? dice.Below(60) * 1s : dice.Below(2) * -1s;
    Packet packet = Tcp(at, Host(dice.Between(1, 8)), Host(dice.Between(1, 8)),
                        dice.Between(60, 1500), kPorts.at(dice.Below(kPorts.size())));
    if (dice.OneIn(4)) packet.signal = Signal::kSyn;
    if (dice.OneIn(4)) packet.protocol = protocol::kUdp;
    if (dice.OneIn(3)) std::swap(packet.src_port, packet.dst_port);
    packets.push_back(packet);
  }
  std::ranges::sort(packets, {}, &Packet::time);
  return synthetic::Pcap(packets);
}

std::string RaggedScope(Dice& dice) {
  constexpr auto kUnits = std::to_array<Duration>({1s, 1min, 1h, 24h});
  constexpr auto kFilters = std::to_array<std::string_view>(
      {"", "", "&service=ssh,udp", "&outcome=unanswered", "&connected=true", "&sensor=first",
       "&initiated=true&service=!tcp/443&sensor=second"});
  const auto any_time = [&] {
    return Floor(At(dice.Below(64h / 1s) * 1s), kUnits.at(dice.Below(kUnits.size())));
  };
  const auto [from, to] = std::minmax({any_time(), any_time()});
  std::string scope(kFilters.at(dice.Below(kFilters.size())));
  if (!dice.OneIn(4)) scope += "&from=" + FormatTime(from);
  if (!dice.OneIn(4)) scope += "&to=" + FormatTime(to == from ? to + 1s : to);
  return scope;
}

// Its sensors look so seldom that they build no sums, unless a test says otherwise.
class ArchiveSums : public ArchiveFixture {
 protected:
  void Send(const std::string& name, const std::string& content, Words settings = {}) {
    settings.emplace_back("archive.interval=1m");
    ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor(name, content, settings))));
  }

  // Returns how many hours are left without sums.
  std::optional<uint64_t> BuildSums(const std::string& name = "builder") {
    if (settings_.url.empty()) settings_.url = server().url();
    const ClickHouse archive(settings_, settings_.url);
    SumsBuilder builder(archive, name, nullptr);
    builder.CatchUp();
    builder.CatchUp();
    return builder.unsummed_hours();
  }

  void CompareWithRecords(Dice& dice, int rounds) {
    // The installed ClickHouse has no grants, so this stands in for an asker that lacks some.
    const uint16_t port = FreePort();
    const auto proxy = StartProxy(port, [](const HttpRequest& request) {
      return request.body.find("edge_sums") != std::string::npos;
    });
    const RunningDaemon of_records(Command(
        {"run"}, {fmt::format("archive.url=http://127.0.0.1:{}", port), "http.query_timeout=1m"}));
    const RunningDaemon of_sums(Command({"run"}, {"http.query_timeout=1m"}));
    for (int round = 0; round < rounds; ++round) {
      for (const char* question :
           {"timeline?step=1h", "timeline?step=7m", "timeline?step=90s", "timeline?step=1d",
            "timeline?step=2h&src=10.0.0.0/30", "timeline?step=1d&dst=10.0.0.2", "edges?limit=20",
            "edges?format=csv", "edges/10.0.0.1/10.0.0.2?", "hosts?limit=5", "hosts?sort=in_peers",
            "hosts/10.0.0.3?", "hosts/10.0.0.3/peers?direction=in", "hosts/10.0.0.3/services?",
            "conversations?host=10.0.0.4&sort=last_seen", "services?called=true",
            "changes?baseline_to=1714990000", "hosts/10.0.0.5/reachable?ordered=true"}) {
        const std::string asked =
            fmt::format("/v1/{}{}&tier=archive", question, round == 0 ? "" : RaggedScope(dice));
        const Reply reply = of_sums.Send(asked);
        ASSERT_EQ(reply.status, 200) << asked << reply.body;
        ASSERT_EQ(reply.body, of_records.Send(asked).body) << asked;
      }
    }
  }

  // Asked in each way that has sums of its own.
  static std::string Bytes(const RunningDaemon& asker) {
    return fmt::format(
        "{}; {}", Columns(asker.Field("/v1/timeline?step=1h&tier=archive", "/items"), {"bytes"}),
        Columns(asker.Field("/v1/edges?tier=archive", "/items"), {"bytes"}));
  }

  std::string Count(const std::string& rows) const {
    return server().Query("SELECT count() FROM hostgraph." + rows);
  }

  Settings::Archive settings_;
  std::string two_hours_ = "::1 ::2 1714986000 100\n::1 ::2 1714989600 20\n";
};

TEST_F(ArchiveSums, AnswerAsTheRecordsDoOnRaggedRanges) {
  servers_[0].Start();
  Dice dice(18);
  Send("first", RaggedCapture(dice));
  Send("second", RaggedCapture(dice), {History()});
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Count("sums FINAL WHERE state = 1 AND until - since = 86400000"), "3");
  CompareWithRecords(dice, 8);

  // Some hours are outdated now, and with them their days.
  Send("first", "10.0.0.1 10.0.0.2 1714990000 5\n10.0.0.4 10.0.0.3 1715130000 7\n");
  CompareWithRecords(dice, 4);
}

TEST_F(ArchiveSums, AreBuiltOnEachShard) {
  for (ClickHouseServer& shard : servers_) shard.Start(servers_);
  Dice dice(19);
  for (const char* name : {"first", "second"}) Send(name, RaggedCapture(dice), OnCluster());
  EXPECT_THROW(BuildSums(), ArchiveError);
  settings_.cluster = "pair";
  settings_.servers = {servers_[0].url(), servers_[1].url()};
  ASSERT_EQ(BuildSums(), 0);
  for (const ClickHouseServer& shard : servers_)
    EXPECT_NE(shard.Query("SELECT count() FROM hostgraph.edge_sums_local"), "0");
  Send("first", "10.0.0.1 10.0.0.2 1714990000 5\n10.0.0.4 10.0.0.3 1714999000 7\n", OnCluster());
  CompareWithRecords(dice, 3);
}

TEST_F(ArchiveSums, AreReadInPlaceOfTheRecordsUntilThoseChange) {
  servers_[0].Start();
  server().Query("SYSTEM STOP MERGES");
  for (int i = 0; i < 2; ++i) Send("one", two_hours_);
  ASSERT_EQ(BuildSums(), 0);
  const RunningDaemon asker(Command({"run"}));
  server().Query("ALTER TABLE hostgraph.records DETACH PARTITION 19849");
  EXPECT_EQ(Bytes(asker), "100, 20; 120");
  server().Query("ALTER TABLE hostgraph.records ATTACH PARTITION 19849");

  // As a sensor that knows no sums, replaces a row, and is killed before it writes its span.
  server().Query(
      "INSERT INTO hostgraph.records SELECT direction, host, peer, tick, protocol, port, "
      "initiated, sensor, stream, generation, bytes + 3, packets + 1, outcome, connections "
      "FROM hostgraph.records FINAL WHERE bytes = 20");
  EXPECT_EQ(Bytes(asker), "100, 23; 123");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Bytes(asker), "100, 23; 123");
  Send("late", "::1 ::2 1714986001 4000\n");
  EXPECT_EQ(Bytes(asker), "4100, 23; 4123");

  // The outdated hour and day stay for a while, for the queries that may still read them.
  const auto sums_with_rows = [&] {
    return server().Query("SELECT uniqExact(id) FROM hostgraph.edge_sums");
  };
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(sums_with_rows(), "7");
  server().Query(
      "INSERT INTO hostgraph.sums SELECT id, state, since, until, arrivals, first_tick, last_tick, "
      "row_count, builder, written - 3 * 3600000 FROM hostgraph.sums FINAL");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(sums_with_rows(), "3");
  EXPECT_EQ(Bytes(asker), "4100, 23; 4123");
}

TEST_F(ArchiveSums, ABuilderMayBeKilledAtAnyOfItsInserts) {
  servers_[0].Start();
  Send("one", two_hours_);
  const RunningDaemon asker(Command({"run"}));
  std::atomic<int> inserts_left = 0;
  const uint16_t port = FreePort();
  const auto proxy = StartProxy(port, [&](const HttpRequest& request) {
    return fmt::format("{}{}", request.target, request.body).find("INSERT") != std::string::npos &&
           --inserts_left < 0;
  });
  settings_.url = fmt::format("http://127.0.0.1:{}", port);
  int kills = 0;
  for (bool is_done = false; !is_done;) {
    server().Query("INSERT INTO hostgraph.arrivals VALUES (1714986000000, 1)");
    inserts_left = kills;
    try {
      is_done = BuildSums() == 0;
    } catch (const ArchiveError&) {
      ++kills;
    }
    ASSERT_EQ(Bytes(asker), "100, 20; 120") << kills;
    ASSERT_LT(kills, 30);
  }
  EXPECT_GE(kills, 10);
}

TEST_F(ArchiveSums, OneBuilderWorksAtATime) {
  servers_[0].Start();
  Send("one", two_hours_);
  const auto begin_another = [&](std::string_view seconds_ago) {
    server().Query(
        fmt::format("INSERT INTO hostgraph.sums (id, builder, written) SELECT toUInt64(1), "
                    "'other', toInt64((toUInt32(now()) - {}) * 1000)",
                    seconds_ago));
  };
  begin_another("60");
  EXPECT_EQ(BuildSums(), 24);
  begin_another("4000");
  EXPECT_EQ(BuildSums(), 0);
}

TEST_F(ArchiveSums, ThoseThatLostRowsOrMissedArrivalsAreBuiltAgain) {
  servers_[0].Start();
  Send("one", two_hours_);
  ASSERT_EQ(BuildSums(), 0);
  const RunningDaemon asker(Command({"run"}));
  server().Query("TRUNCATE TABLE hostgraph.label_sums");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Bytes(asker), "100, 20; 120");

  server().Query("DROP TABLE hostgraph.arrivals_view");
  server().Query(
      "INSERT INTO hostgraph.records SELECT direction, host, peer, tick, protocol, port, "
      "initiated, 'other', stream, generation, bytes, packets, outcome, connections "
      "FROM hostgraph.records");
  EXPECT_EQ(Bytes(asker), "200, 40; 240");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Bytes(asker), "200, 40; 240");
}

TEST_F(ArchiveSums, AreBuiltAgainIfTheCountsOfArrivalsAreDropped) {
  servers_[0].Start();
  const auto drop_counts = [&] {
    for (const char* table : {"arrivals_view", "arrivals"})
      server().Query(fmt::format("DROP TABLE hostgraph.{}", table));
  };
  Send("one", two_hours_);
  drop_counts();
  ASSERT_EQ(BuildSums(), 0);
  drop_counts();
  server().Query(
      "INSERT INTO hostgraph.records SELECT direction, host, peer, tick, protocol, port, "
      "initiated, 'other', stream, generation, bytes, packets, outcome, connections "
      "FROM hostgraph.records");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Bytes(RunningDaemon(Command({"run"}))), "200, 40; 240");
}

// As after a shard was added, which changes where the rows of an id go.
TEST_F(ArchiveSums, AreRetiredByARowOnAnyShard) {
  for (ClickHouseServer& shard : servers_) shard.Start(servers_);
  Send("one", two_hours_, OnCluster());
  settings_.cluster = "pair";
  settings_.servers = {servers_[0].url(), servers_[1].url()};
  ASSERT_EQ(BuildSums(), 0);
  server().Query(
      "INSERT INTO hostgraph.sums_local (id, state, since, until) "
      "SELECT id, toUInt8(2), since, until FROM hostgraph.sums");
  for (const ClickHouseServer& shard : servers_)
    shard.Query("TRUNCATE TABLE hostgraph.edge_sums_local");
  EXPECT_EQ(Bytes(RunningDaemon(Command({"run"}))), "100, 20; 120");
}

TEST_F(ArchiveSums, GoWithTheDayThatRetentionDrops) {
  servers_[0].Start();
  Send("one", two_hours_);
  ASSERT_EQ(BuildSums(), 0);
  const RunningDaemon sensor(
      Sensor("new", "::1 ::2 1715986000 3\n", {"archive.retention=2d", "archive.interval=1m"}));
  ASSERT_TRUE(HasSentAll(sensor) && Eventually([&] { return Count("records") == "2"; }));
  EXPECT_EQ(Bytes(sensor), "3; 3");
  ASSERT_EQ(BuildSums(), 0);
  EXPECT_EQ(Count("sums FINAL WHERE state = 1 AND since < 1715040000000"), "0");
}

TEST_F(ArchiveSums, ASensorBuildsThemForAnOlderArchiveOnceItMay) {
  servers_[0].Start();
  Send("old", two_hours_);
  for (const char* table : {"arrivals_view", "arrivals", "sums", "edge_sums", "label_sums"})
    server().Query(fmt::format("DROP TABLE hostgraph.{}", table));
  std::atomic<bool> is_refused = true;
  const uint16_t port = FreePort();
  const auto proxy = StartProxy(port, [&](const HttpRequest& request) {
    return is_refused && request.body.starts_with("CREATE");
  });
  const RunningDaemon sensor(Sensor("new", "::1 ::2 1715986000 3\n",
                                    {fmt::format("archive.url=http://127.0.0.1:{}", port)}));
  ASSERT_TRUE(HasSentAll(sensor));
  ASSERT_TRUE(Eventually([&] { return sensor.Metric("hostgraph_archive_sums_up") == 0; }));
  EXPECT_THAT(sensor.Field("/v1/status", "/archive/sums_error").as_string().c_str(),
              HasSubstr("Code: 252"));
  EXPECT_EQ(sensor.Metric("hostgraph_archive_up"), 1);
  EXPECT_EQ(Bytes(sensor), "100, 20, 3; 123");

  is_refused = false;
  ASSERT_TRUE(
      Eventually([&] { return sensor.Field("/v1/status", "/archive/unsummed_hours") == 0; }));
  EXPECT_EQ(Count("sums FINAL WHERE state = 1"), "50");
  EXPECT_EQ(sensor.Metric("hostgraph_archive_sums_up"), 1);
  EXPECT_EQ(Bytes(sensor), "100, 20, 3; 123");
}

TEST_F(ArchiveSums, AreNotBuiltOnReplicas) {
  for (ClickHouseServer& each : servers_) each.Start(servers_, ClickHouseServer::Layout::kReplicas);
  const RunningDaemon sensor(Sensor("one", two_hours_, OnCluster()));
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_TRUE(sensor.Logs("sums need one server, or shards without replicas"));
  EXPECT_EQ(Bytes(sensor), "100, 20; 120");
}

}  // namespace
}  // namespace hostgraph
