#include "daemon/storage/archive/tables.h"

#include <deque>
#include <utility>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/cluster.h"
#include "daemon/system/log.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

using RequestLimits = ClickHouse::RequestLimits;

constexpr std::chrono::milliseconds kDay(clickhouse::kPartitionMilliseconds);

bool HasOnlyLocalRecords(const ClickHouse& server, const RequestLimits& limits) {
  return server.SelectCount(fmt::format("SELECT count() FROM system.tables WHERE database = {} AND "
                                        "name = 'records' AND engine != 'Distributed'",
                                        sql::Literal(server.settings().database)),
                            limits) > 0;
}

bool HasOutcomeColumn(const ClickHouse& server, const std::string& table,
                      const RequestLimits& limits) {
  return server.SelectCount(
             fmt::format("SELECT count() FROM system.columns WHERE database = {} AND table = {} "
                         "AND name = 'outcome'",
                         sql::Literal(server.settings().database), sql::Literal(table)),
             limits) > 0;
}

// Each step is whole or not made, and is passed over if it was made before. So any sensor can go on
// where another was killed.
void CreateOrUpgradeTables(const ClickHouse& server, const RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  // A user who was given a database may not be allowed to make one.
  const std::string is_there =
      "SELECT count() FROM system.databases WHERE name = " + sql::Literal(settings.database);
  if (server.SelectCount(is_there, limits) == 0)
    server.Execute(fmt::format("CREATE DATABASE IF NOT EXISTS `{}`", settings.database), limits);
  for (const std::string& statement :
       clickhouse::SchemaStatements(settings.database, settings.cluster))
    server.Execute(statement, limits);
  const std::string local = clickhouse::LocalTable("records", settings.cluster);
  for (const std::string& table : {local, std::string("records")}) {
    if (HasOutcomeColumn(server, table, limits)) continue;
    server.Execute(clickhouse::AddOutcomeStatement(settings.database, table,
                                                   /*is_distributed=*/table != local),
                   limits);
    Log(LogLevel::kInfo, "upgraded the archive's table {} to version {}", table,
        clickhouse::kSchemaVersion);
  }
}

// `server` is one of a cluster's, or the only one.
std::vector<int64_t> DaysBefore(Time cutoff, const ClickHouse& server, const std::string& table,
                                const RequestLimits& limits) {
  std::vector<int64_t> days;
  for (const auto& [day, rows] : PartitionsOf(server, table, limits)) {
    if (std::cmp_less(day, cutoff.time_since_epoch() / kDay))
      days.push_back(static_cast<int64_t>(day));
  }
  return days;
}

}  // namespace

Time ServerTime(const ClickHouse& server, const RequestLimits& limits) {
  return Time(std::chrono::seconds(server.SelectCount("SELECT toUInt64(now())", limits)));
}

std::map<uint64_t, uint64_t> PartitionsOf(const ClickHouse& server, std::string_view table,
                                          const RequestLimits& limits) {
  std::map<uint64_t, uint64_t> partitions;
  server.Select(
      fmt::format("SELECT partition, sum(rows) FROM system.parts WHERE active AND database = {} "
                  "AND table = {} GROUP BY partition",
                  sql::Literal(server.settings().database), sql::Literal(table)),
      limits, [](clickhouse::Reader& row) { return std::pair{row.Text(), row.Count()}; },
      [&](const auto& partition) {
        if (const auto number = ParseDecimal(partition.first))
          partitions[*number] = partition.second;
        return true;
      });
  return partitions;
}

void DropPartition(const ClickHouse& server, std::string_view table, uint64_t partition,
                   const RequestLimits& limits) {
  server.Execute(
      fmt::format("ALTER TABLE {} DROP PARTITION {}", server.Qualified(table), partition), limits);
}

void InsertSpans(const ClickHouse& server, std::span<const Span> spans,
                 const RequestLimits& limits) {
  clickhouse::Writer rows;
  for (const Span& span : spans) {
    rows.Text(span.sensor).Number(span.stream).Number(static_cast<uint8_t>(span.kind));
    rows.Number(sql::Milliseconds(span.range.from)).Number(sql::Milliseconds(span.range.to));
    rows.Number(sql::Milliseconds(Time(span.resolution)))
        .Number(sql::Milliseconds(Time(span.grace)));
    rows.Number<uint8_t>(span.is_closed ? 1 : 0).Number(span.generation).Number(span.names);
    rows.Number(sql::Milliseconds(span.opened)).Number(span.written.time_since_epoch().count());
  }
  server.InsertRows("spans", rows.bytes(), limits);
}

void CheckEngines(const ClickHouse& server, const RequestLimits& limits) {
  const std::string query = fmt::format(
      "SELECT engine FROM system.tables WHERE database = {} AND name IN ('records', 'spans')",
      sql::Literal(server.settings().database));
  for (const std::string& engine : server.SelectTexts(query, limits)) {
    if (engine == "Distributed" || engine.ends_with("ReplacingMergeTree")) continue;
    throw ArchiveError(
        fmt::format("one of its tables has the engine {}, which may lose rows or count them "
                    "twice; choose another archive.database",
                    Quoted(engine)));
  }
}

void CreateTables(const ClickHouse& server, const RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  if (!settings.cluster.empty() && HasOnlyLocalRecords(server, limits)) {
    throw ArchiveError("its tables were made for one server; choose another archive.database");
  }
  if (settings.cluster.empty() && server.SchemaVersion(limits) == 1 &&
      !HasOnlyLocalRecords(server, limits)) {
    throw ArchiveError(
        "its tables are sharded, and need an upgrade on every shard; set archive.cluster");
  }
  std::vector<const ClickHouse*> behind;
  const std::deque<ClickHouse> servers = ServersOf(server, limits);
  for (const ClickHouse& each : servers) {
    if (each.SchemaVersion(limits) != clickhouse::kSchemaVersion) behind.push_back(&each);
  }
  for (const ClickHouse* each : behind) CreateOrUpgradeTables(*each, limits);
  // Last, so that a version stands for the tables of the whole cluster.
  for (const ClickHouse* each : behind) {
    each->Execute(clickhouse::VersionTableStatement(settings.database), limits);
    each->InsertRows("versions", clickhouse::Writer().Number(clickhouse::kSchemaVersion).bytes(),
                     limits);
  }
}

void ApplyRetention(const ClickHouse& server, Time clock, const RequestLimits& limits) {
  const Settings::Archive& settings = server.settings();
  if (settings.cluster.empty() && !HasOnlyLocalRecords(server, limits)) {
    throw ArchiveError("its tables are sharded; set archive.cluster");
  }
  // One capture with stamps from the future must not empty the archive.
  const Time now = ServerTime(server, limits);
  const Time cutoff = Floor(std::min(clock, now) - settings.retention, kDay);
  const std::string table = clickhouse::LocalTable("records", settings.cluster);
  const std::string notes = clickhouse::LocalTable(clickhouse::kNotesTable, settings.cluster);
  for (const ClickHouse& each : ServersOf(server, limits)) {
    for (const int64_t day : DaysBefore(cutoff, each, table, limits)) {
      // Said first, so that no answer lacks the day without knowing.
      const Time start(day * kDay);
      const Span expired{.kind = clickhouse::SpanKind::kExpired,
                         .range = {.from = start, .to = start + kDay},
                         .opened = WallClock(),
                         .written = WallClock()};
      InsertSpans(server, {&expired, 1}, limits);
      DropPartition(each, table, static_cast<uint64_t>(day), limits);
      Log(LogLevel::kInfo, "dropped {} from the archive, as archive.retention is {}",
          FormatTime(start).substr(0, 10), FormatDuration(settings.retention));
    }
    // The oldest day that is kept needs the names of the day before.
    for (const int64_t day : DaysBefore(cutoff - kDay, each, notes, limits))
      DropPartition(each, notes, static_cast<uint64_t>(day), limits);
  }
}

}  // namespace hostgraph
