#include "daemon/storage/archive/clickhouse/schema.h"

#include <fmt/core.h>

#include <array>
#include <span>

#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph::clickhouse {
namespace {

// A row that is sent again has the same sorting key and goes to the same shard, where it replaces
// the first. That is what makes a retry safe.
struct Definition {
  std::string_view name;
  std::string_view columns;
  std::string_view engine;
  std::string_view sharding;
};

// A column can only be added at the end of a key.
constexpr std::string_view kRecordKey =
    "direction, host, peer, tick, protocol, port, initiated, sensor, stream, generation, outcome";

constexpr auto kTables = std::to_array<Definition>({
    {.name = "records",
     .columns =
         "direction UInt8, host FixedString(16), peer FixedString(16), tick Int64, "
         "protocol UInt8, port Int32, initiated UInt8, sensor String, stream UInt64, "
         "generation UInt32, bytes UInt64, packets UInt64, outcome UInt8, connections UInt64",
     .engine = "ReplacingMergeTree(packets) PARTITION BY intDiv(tick, {day}) ORDER BY ({key}) "
               "SETTINGS index_granularity = 1024",
     .sharding = "cityHash64(host, peer)"},
    {.name = "names",
     .columns = "name String",
     .engine = "ReplacingMergeTree ORDER BY name",
     .sharding = "cityHash64(name)"},
    {.name = "spans",
     .columns = "sensor String, stream UInt64, kind UInt8, since Int64, until Int64, "
                "resolution Int64, grace Int64, is_closed UInt8, generation UInt64, names UInt64, "
                "opened Int64, written Int64",
     .engine = "ReplacingMergeTree(until) ORDER BY (sensor, stream, kind, since)",
     .sharding = "cityHash64(sensor)"},
});

// A note that lasts for days has a row in each, so that it outlives the dropping of its first.
constexpr Definition kNotes{
    .name = kNotesTable,
    .columns =
        "host FixedString(16), kind UInt8, is_from_outside UInt8, text String, "
        "first_seen Int64, last_seen Int64, sensor String",
    .engine =
        "ReplacingMergeTree(last_seen) PARTITION BY intDiv(last_seen, {day}) "
        "ORDER BY (host, kind, is_from_outside, text, first_seen, sensor) "
        "SETTINGS index_granularity = 1024",
    .sharding = "cityHash64(host)"};

constexpr Definition kProbes{.name = "probes",
                             .columns = "sensor String, slot UInt64, token UInt64",
                             .engine = "ReplacingMergeTree ORDER BY (sensor, slot)",
                             .sharding = "slot"};

// A sum is written once, under an id of its own, and is read without FINAL. Each server sums the
// records that it holds.
constexpr auto kSumsTables = std::to_array<Definition>({
    {.name = "arrivals",
     .columns = "since Int64, row_count UInt64",
     .engine = "SummingMergeTree ORDER BY since",
     .sharding = "cityHash64(since)"},
    {.name = "sums",
     .columns =
         "id UInt64, state UInt8, since Int64, until Int64, arrivals UInt64, "
         "first_tick Int64, last_tick Int64, row_count UInt64, builder String, written Int64",
     .engine = "ReplacingMergeTree(state) ORDER BY id",
     .sharding = "cityHash64(id)"},
    {.name = "edge_sums",
     .columns = "id UInt64, direction UInt8, host FixedString(16), peer FixedString(16), "
                "protocol UInt8, port Int32, initiated UInt8, outcome UInt8, sensor String, "
                "tick Int64, last_tick Int64, bytes UInt64, packets UInt64, connections UInt64",
     .engine = "MergeTree PARTITION BY id ORDER BY (direction, host, peer) "
               "SETTINGS index_granularity = 1024",
     .sharding = "cityHash64(host, peer)"},
    {.name = "label_sums",
     .columns = "id UInt64, protocol UInt8, port Int32, initiated UInt8, outcome UInt8, "
                "sensor String, tick Int64, last_tick Int64, bytes UInt64, packets UInt64, "
                "connections UInt64",
     .engine = "MergeTree PARTITION BY id ORDER BY (protocol, port)",
     .sharding = "cityHash64(id)"},
});

std::vector<std::string> CreateStatements(std::span<const Definition> tables,
                                          std::string_view database, std::string_view cluster) {
  std::vector<std::string> statements;
  for (const auto& [name, columns, engine, sharding] : tables) {
    const auto create = [&, &columns = columns](std::string_view table, std::string_view with) {
      statements.push_back(fmt::format("CREATE TABLE IF NOT EXISTS `{}`.{} ({}) ENGINE = {}",
                                       database, table, columns, with));
    };
    create(LocalTable(name, cluster),
           fmt::format(fmt::runtime(engine), fmt::arg("day", kPartitionMilliseconds),
                       fmt::arg("key", kRecordKey)));
    if (cluster.empty()) continue;
    create(name, fmt::format("Distributed({}, {}, '{}', {})", sql::Literal(cluster),
                             sql::Literal(database), LocalTable(name, cluster), sharding));
  }
  return statements;
}

}  // namespace

std::vector<std::string> SchemaStatements(std::string_view database, std::string_view cluster) {
  return CreateStatements(kTables, database, cluster);
}

std::vector<std::string> ProbeTableStatements(std::string_view database, std::string_view cluster) {
  return CreateStatements({&kProbes, 1}, database, cluster);
}

std::vector<std::string> NotesTableStatements(std::string_view database, std::string_view cluster) {
  return CreateStatements({&kNotes, 1}, database, cluster);
}

std::vector<std::string> SumsTableStatements(std::string_view database, std::string_view cluster) {
  std::vector<std::string> statements = CreateStatements(kSumsTables, database, cluster);
  statements.push_back(fmt::format(
      "CREATE MATERIALIZED VIEW IF NOT EXISTS `{0}`.{1} TO `{0}`.{2} AS "
      "SELECT toInt64(intDiv(tick, {4}) * {4}) AS since, count() AS row_count FROM `{0}`.{3} "
      "GROUP BY since",
      database, kArrivalsView, LocalTable("arrivals", cluster), LocalTable("records", cluster),
      kPartitionMilliseconds / 24));
  return statements;
}

std::string UnevenMarkStatement(std::string_view database) {
  return fmt::format("CREATE TABLE IF NOT EXISTS `{}`.{} (unused UInt8) ENGINE = Null", database,
                     kUnevenMark);
}

std::string AddOutcomeStatement(std::string_view database, std::string_view table,
                                bool is_distributed) {
  return fmt::format(
      "ALTER TABLE `{}`.{} ADD COLUMN outcome UInt8, ADD COLUMN connections UInt64{}", database,
      table, is_distributed ? "" : fmt::format(", MODIFY ORDER BY ({})", kRecordKey));
}

std::string VersionTableStatement(std::string_view database) {
  return fmt::format(
      "CREATE TABLE IF NOT EXISTS `{}`.versions (version UInt32) ENGINE = "
      "ReplacingMergeTree ORDER BY version",
      database);
}

std::string LocalTable(std::string_view table, std::string_view cluster) {
  return fmt::format("{}{}", table, cluster.empty() ? "" : "_local");
}

}  // namespace hostgraph::clickhouse
