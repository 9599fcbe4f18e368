#include "daemon/storage/archive/cluster.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/url/url.hpp>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/schema.h"
#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph {
namespace {

uint64_t SelectFromCluster(const ClickHouse& server, std::string_view value,
                           const ClickHouse::RequestLimits& limits) {
  return server.SelectCount(
      fmt::format("SELECT toUInt64({}) FROM system.clusters WHERE cluster = {}", value,
                  sql::Literal(server.settings().cluster)),
      limits);
}

uint64_t CountTables(const ClickHouse& server, std::string_view condition,
                     const ClickHouse::RequestLimits& limits) {
  return server.SelectCount(
      fmt::format("SELECT count() FROM system.tables WHERE database = {} AND {}",
                  sql::Literal(server.settings().database), condition),
      limits);
}

// Only an operator can have made such tables.
bool CopiesRowsItself(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  return CountTables(server,
                     "name IN ('records_local', 'spans_local', 'names_local') AND engine NOT LIKE "
                     "'Replicated%' AND engine NOT LIKE 'Shared%'",
                     limits) == 0;
}

// Most releases do not show internal_replication, so this tries it out. A shard takes as many of
// the slots as its weight.
bool ReachesEveryServer(const ClickHouse& server, const std::deque<ClickHouse>& servers,
                        std::string_view sensor, const ClickHouse::RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  for (const ClickHouse& each : servers) {
    for (const std::string& statement :
         clickhouse::ProbeTableStatements(settings.database, settings.cluster))
      each.Execute(statement, limits);
  }
  std::random_device device;
  const uint64_t token = std::uniform_int_distribution<uint64_t>()(device);
  const uint64_t slots = SelectFromCluster(server, "sumIf(shard_weight, replica_num = 1)", limits);
  clickhouse::Writer rows;
  for (uint64_t slot = 0; slot < slots; ++slot) rows.Text(sensor).Number(slot).Number(token);
  server.InsertRows("probes", rows.bytes(), limits);
  uint64_t copies = 0;
  for (const ClickHouse& each : servers) {
    copies += each.SelectCount(fmt::format("SELECT uniqExact(slot) FROM {} WHERE token = {}",
                                           each.Qualified("probes_local"), token),
                               limits);
  }
  return copies >= SelectFromCluster(server, "sum(shard_weight)", limits);
}

}  // namespace

std::deque<ClickHouse> ServersOf(const ClickHouse& server,
                                 const ClickHouse::RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  std::vector<std::string> urls =
      settings.cluster.empty() ? std::vector{settings.url} : settings.servers;
  if (!settings.cluster.empty()) {
    const auto hosts = server.SelectTexts(
        "SELECT host_name FROM system.clusters WHERE cluster = " + sql::Literal(settings.cluster),
        limits);
    if (hosts.empty())
      throw ArchiveError(fmt::format("it has no cluster {}", Quoted(settings.cluster)));
    if (urls.empty()) {
      for (const std::string& host : hosts) {
        urls.emplace_back(boost::urls::url(settings.url).set_host_address(host).buffer());
      }
    }
    std::ranges::sort(urls);
    if (static_cast<size_t>(std::ranges::unique(urls).begin() - urls.begin()) != hosts.size()) {
      throw ArchiveError(fmt::format(
          "the cluster has {} servers; list the URL of each in archive.servers", hosts.size()));
    }
  }
  std::deque<ClickHouse> servers;
  for (const std::string& url : urls) servers.emplace_back(settings, url);
  return servers;
}

bool HasReplicas(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  return !server.settings().cluster.empty() &&
         SelectFromCluster(server, "max(replica_num)", limits) > 1;
}

void ProbeReplicas(const ClickHouse& server, std::string_view sensor,
                   const ClickHouse::RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  if (!HasReplicas(server, limits)) return;
  const std::deque<ClickHouse> servers = ServersOf(server, limits);
  const auto copies_rows = [&](const ClickHouse& each) { return CopiesRowsItself(each, limits); };
  if (std::ranges::all_of(servers, copies_rows)) return;
  // A probe of another process with this sensor's name may replace the first.
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (ReachesEveryServer(server, servers, sensor, limits)) return;
  }
  const auto has_rows = [&](const ClickHouse& each) {
    return each.SelectCount("SELECT count() FROM " + each.Qualified("records_local"), limits) > 0;
  };
  if (std::ranges::any_of(servers, has_rows)) {
    for (const ClickHouse& each : servers)
      each.Execute(clickhouse::UnevenMarkStatement(settings.database), limits);
    RefuseUnevenReplicas(server, limits);
  }
  throw ArchiveError(
      fmt::format("an insert does not reach every replica of the cluster {}, so totals would be "
                  "short; set internal_replication to false in ClickHouse's remote_servers",
                  Quoted(settings.cluster)));
}

void RefuseUnevenReplicas(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  if (CountTables(server, "name = " + sql::Literal(clickhouse::kUnevenMark), limits) == 0) return;
  throw ArchiveError(fmt::format(
      "each of its replicas has only a part of the rows, so totals would be short; make each a "
      "shard in ClickHouse's remote_servers, then drop the table {} on every server",
      server.Qualified(clickhouse::kUnevenMark)));
}

}  // namespace hostgraph
