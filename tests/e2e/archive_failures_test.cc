#include <gmock/gmock.h>

#include <atomic>

#include "synthetic/frames.h"
#include "tests/e2e/archive_fixture.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

class ArchiveFailures : public ArchiveFixture {
 protected:
  void StartCluster(ClickHouseServer::Layout layout) {
    for (ClickHouseServer& each : servers_) each.Kill();
    for (ClickHouseServer& each : servers_) each.Start(servers_, layout);
  }

  static std::string SendingError(const RunningDaemon& sensor) {
    if (!Fails(sensor)) return "(none)";
    return sensor.Field("/v1/status", "/archive/error").as_string().c_str();
  }

  std::string row_ = "10.0.0.1 10.0.0.2 1714986000\n";
};

TEST_F(ArchiveFailures, AnInsertThatFailsWith200IsSentAgain) {
  servers_[0].Start();
  std::atomic<bool> fails = true;
  const uint16_t port = FreePort();
  const auto proxy = StartProxy(port, [&](const HttpRequest& request) {
    return fails && request.target.find("records%20FORMAT") != std::string::npos;
  });
  const RunningDaemon sensor(
      Sensor("one", row_, {fmt::format("archive.url=http://127.0.0.1:{}", port)}));
  EXPECT_THAT(SendingError(sensor), HasSubstr("answered 200: Code: 252"));
  EXPECT_EQ(sensor.Metric("hostgraph_archive_sent_records_total"), 0);
  EXPECT_EQ(sensor.Metric("hostgraph_archive_backlog_records"), 1);
  fails = false;
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(sensor.Field("/v1/hosts/10.0.0.1?tier=archive", "/out/packets"), 1);
}

TEST_F(ArchiveFailures, ReplicasAreRefusedUntilEachGetsEveryRow) {
  StartCluster(ClickHouseServer::Layout::kInternalReplication);
  const RunningDaemon sensor(Sensor("one", synthetic::Pcap(synthetic::Flood(100)), OnCluster()));
  EXPECT_THAT(SendingError(sensor), HasSubstr("does not reach every replica of the cluster"));
  EXPECT_EQ(sensor.Metric("hostgraph_archive_sent_records_total"), 0);

  StartCluster(ClickHouseServer::Layout::kReplicas);
  ASSERT_TRUE(HasSentAll(sensor));
  for (const ClickHouseServer& each : servers_) {
    EXPECT_EQ(each.Query("SELECT sum(packets) FROM hostgraph.records_local FINAL"), "200");
    const RunningDaemon asker({"run", "--set", "archive.url=" + each.url()});
    EXPECT_EQ(asker.Field("/v1/edges?tier=archive", "/total"), sensor.Field("/v1/edges", "/total"));
  }
}

TEST_F(ArchiveFailures, ReplicasThatEachHaveAPartAreRefusedUntilTheyAreShards) {
  StartCluster(ClickHouseServer::Layout::kShards);
  ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("one", row_, OnCluster()))));
  StartCluster(ClickHouseServer::Layout::kInternalReplication);
  const RunningDaemon sensor(Sensor("two", row_, OnCluster()));
  EXPECT_THAT(SendingError(sensor), HasSubstr("only a part of the rows"));

  // That cures only new rows. Neither of these two is told of the cluster.
  StartCluster(ClickHouseServer::Layout::kReplicas);
  EXPECT_THAT(SendingError(RunningDaemon(Sensor("three", row_))), HasSubstr("only a part"));
  const RunningDaemon asker(Command({"run"}));
  const Reply refusal = asker.Send("/v1/hosts/10.0.0.1?tier=archive");
  EXPECT_EQ(refusal.status, 503);
  EXPECT_THAT(refusal.body, HasSubstr("drop the table `hostgraph`.uneven_replicas"));

  StartCluster(ClickHouseServer::Layout::kShards);
  for (const ClickHouseServer& each : servers_) each.Query("DROP TABLE hostgraph.uneven_replicas");
  ASSERT_TRUE(HasSentAll(sensor));
  EXPECT_EQ(asker.Field("/v1/hosts/10.0.0.1?tier=archive", "/out/packets"), 2);
}

TEST_F(ArchiveFailures, AnAskerReadsOnlyTheListOfTablesBesidesTheArchive) {
  StartCluster(ClickHouseServer::Layout::kShards);
  ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("one", row_, OnCluster()))));
  const uint16_t port = FreePort();
  // The installed ClickHouse has no grants, so this stands in for them.
  const auto proxy = StartProxy(port, [](const HttpRequest& request) {
    return request.body.find("system.") != std::string::npos &&
           request.body.find("system.tables") == std::string::npos;
  });
  const RunningDaemon asker({"run", "--set", fmt::format("archive.url=http://127.0.0.1:{}", port)});
  EXPECT_EQ(asker.Field("/v1/hosts/10.0.0.1?tier=archive", "/out/packets"), 1);
}

TEST_F(ArchiveFailures, ATableThatOnlyBuffersIsRefused) {
  servers_[0].Start();
  ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("one", row_))));
  server().Query("RENAME TABLE hostgraph.records TO hostgraph.stored");
  server().Query(
      "CREATE TABLE hostgraph.records AS hostgraph.stored ENGINE = "
      "Buffer(hostgraph, stored, 1, 100, 100, 1000, 1000, 100000, 100000)");
  EXPECT_THAT(SendingError(RunningDaemon(Sensor("two", row_))), HasSubstr("engine 'Buffer'"));
}

TEST_F(ArchiveFailures, ALimitOfTheUserIsAnErrorAndNoShortAnswer) {
  servers_[0].Start();
  ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("one", synthetic::Pcap(synthetic::Flood(1000))))));
  const RunningDaemon asker(Command(
      {"run"},
      {"archive.credentials_file=" + scratch_.Write("login", ClickHouseServer::kLimitedLogin)}));
  EXPECT_EQ(asker.Field("/v1/sensors", "/total"), 1);
  const Reply refusal = asker.Send("/v1/edges?tier=archive&limit=500");
  EXPECT_EQ(refusal.status, 503);
  EXPECT_THAT(refusal.body, HasSubstr("Limit for result"));
}

TEST_F(ArchiveFailures, ANameMayReadLikeAnException) {
  servers_[0].Start();
  const std::string name = "Code: 60. DB::Exception: x";
  ASSERT_TRUE(
      HasSentAll(RunningDaemon(Sensor("one", "src,dst,time\n::1," + name + ",1714986000\n"))));
  EXPECT_EQ(RunningDaemon(Command({"run"})).Field("/v1/edges?tier=archive", "/items/0/dst"),
            name.c_str());
}

TEST_F(ArchiveFailures, FailingRetentionShowsUntilItWorksAgain) {
  servers_[0].Start();
  ASSERT_TRUE(HasSentAll(RunningDaemon(Sensor("old", row_))));
  // The span that says a day has expired cannot be written.
  server().Query(
      "ALTER TABLE hostgraph.spans ADD COLUMN trap UInt8 MATERIALIZED intDiv(1, kind - 2)");
  const RunningDaemon sensor(
      Sensor("new", "10.0.0.1 10.0.0.2 1715986000\n", {"archive.retention=2d"}));
  ASSERT_TRUE(Eventually([&] { return sensor.Metric("hostgraph_archive_retention_up") == 0; }));
  EXPECT_EQ(sensor.Metric("hostgraph_archive_up"), 1);
  EXPECT_THAT(sensor.Field("/v1/status", "/archive/retention_error").as_string().c_str(),
              HasSubstr("Division by zero"));
  EXPECT_THAT(RunToEnd({kProgram, "status", "--url", sensor.Url("")}).output,
              HasSubstr("cannot drop old days"));

  server().Query("ALTER TABLE hostgraph.spans DROP COLUMN trap");
  ASSERT_TRUE(Eventually([&] { return sensor.Metric("hostgraph_archive_retention_up") == 1; }));
  EXPECT_EQ(sensor.Field("/v1/status", "/archive/retention_error"), nullptr);
  EXPECT_EQ(server().Query("SELECT count() FROM hostgraph.records"), "2");
}

}  // namespace
}  // namespace hostgraph
