#pragma once

#include <map>

#include "daemon/storage/archive/clickhouse/client.h"
#include "daemon/storage/archive/clickhouse/schema.h"

// What a sensor does to the archive besides sending records. All throw ArchiveError.
namespace hostgraph {

// A row of the table `spans`. A later one with the same start replaces it, unless it ends earlier.
struct Span {
  std::string sensor{};  // Empty for the whole archive.
  uint64_t stream = 0;
  clickhouse::SpanKind kind = clickhouse::SpanKind::kSent;
  TimeRange range = kNoTime;
  Duration resolution{};
  Duration grace{};        // How far it trails other sensors when all is well.
  bool is_closed = false;  // The run has ended, and sent all that it had.
  uint64_t generation = 0;
  uint64_t names = 0;  // Changes when the table `names` may have.
  Time opened{};       // By the wall clock, as is `written`.
  Time written{};
};

void InsertSpans(const ClickHouse& server, std::span<const Span> spans,
                 const ClickHouse::RequestLimits& limits);

// Throws if a table that is there could lose rows that it has taken, or count a retry twice.
void CheckEngines(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// On every server of the cluster, if there is one. Those of an older version are upgraded.
void CreateTables(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// By the server's clock.
Time ServerTime(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

// These two are for one server, and a table whose partitions are numbers. The first gives the rows
// of each.
std::map<uint64_t, uint64_t> PartitionsOf(const ClickHouse& server, std::string_view table,
                                          const ClickHouse::RequestLimits& limits);
void DropPartition(const ClickHouse& server, std::string_view table, uint64_t partition,
                   const ClickHouse::RequestLimits& limits);

// Drops the days that are older than archive.retention, by the earlier of `clock` and the server's.
void ApplyRetention(const ClickHouse& server, Time clock, const ClickHouse::RequestLimits& limits);

}  // namespace hostgraph
