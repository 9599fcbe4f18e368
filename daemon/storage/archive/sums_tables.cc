#include "daemon/storage/archive/sums_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "daemon/storage/archive/clickhouse/schema.h"
#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/cluster.h"
#include "daemon/storage/archive/tables.h"

namespace hostgraph {
namespace {

constexpr auto kTablesOfRows = std::to_array<std::string_view>({"edge_sums", "label_sums"});
constexpr std::string_view kLabelColumns = "protocol, port, initiated, outcome, sensor";
constexpr std::string_view kCountSums = "sum(bytes), sum(packets), sum(connections)";

int64_t MillisecondsOf(Duration duration) { return sql::Milliseconds(Time(duration)); }

bool HasTable(const ClickHouse& server, std::string_view name, std::string_view engine,
              const ClickHouse::RequestLimits& limits) {
  return server.SelectCount(
             fmt::format("SELECT count() FROM system.tables WHERE database = {} AND name = {} AND "
                         "engine = {}",
                         sql::Literal(server.settings().database), sql::Literal(name),
                         sql::Literal(engine)),
             limits) > 0;
}

}  // namespace

SumsTables::SumsTables(const ClickHouse& server, ClickHouse::RequestLimits limits)
    : server_(server), limits_(std::move(limits)), servers_(ServersOf(server, limits_)) {
  const auto has_own_records = [&](const ClickHouse& each) {
    return HasTable(each, clickhouse::LocalTable("records", server.settings().cluster),
                    "ReplacingMergeTree", limits_);
  };
  if (HasReplicas(server, limits_) || !std::ranges::all_of(servers_, has_own_records)) {
    throw ArchiveError(
        "sums need one server, or shards without replicas that archive.cluster names");
  }
  const auto counts_arrivals = [&](const ClickHouse& each) {
    return HasTable(each, clickhouse::kArrivalsView, "MaterializedView", limits_);
  };
  if (!std::ranges::all_of(servers_, counts_arrivals)) Create();
}

// A server that lacks the view, as a new shard does, may have taken rows without counting them. So
// first, one arrival is made up for each sum that there is. If the counts are gone too, new ones
// could equal the old by chance, so the sums are retired.
void SumsTables::Create() const {
  const Settings::Archive& settings = server_.settings();
  for (const ClickHouse& each : servers_) {
    const auto has = [&](std::string_view table, std::string_view engine) {
      return HasTable(each, clickhouse::LocalTable(table, settings.cluster), engine, limits_);
    };
    if (!has("sums", "ReplacingMergeTree")) continue;
    each.InsertSelected(
        has("arrivals", "SummingMergeTree")
            ? fmt::format("INSERT INTO {} SELECT since, toUInt64(1) FROM {}", Local("arrivals"),
                          Local("sums"))
            : fmt::format("INSERT INTO {0} (id, state, since, until, written) SELECT id, "
                          "toUInt8({1}), since, until, toInt64(toUInt32(now())) * 1000 FROM {0} "
                          "FINAL WHERE state < {1}",
                          Local("sums"), static_cast<int>(PeriodSum::State::kRetired)),
        limits_);
  }
  for (const ClickHouse& each : servers_) {
    for (const std::string& statement :
         clickhouse::SumsTableStatements(settings.database, settings.cluster))
      each.Execute(statement, limits_);
  }
}

std::set<Time> SumsTables::DaysWithRecords() const {
  const std::string table = clickhouse::LocalTable("records", server_.settings().cluster);
  std::set<Time> days;
  for (const ClickHouse& each : servers_) {
    for (const auto& [day, rows] : PartitionsOf(each, table, limits_)) {
      if (std::cmp_less(day, kLatestTime.time_since_epoch() / PeriodSum::kDay))
        days.emplace(static_cast<int64_t>(day) * PeriodSum::kDay);
    }
  }
  return days;
}

std::map<uint64_t, uint64_t> SumsTables::RowsById() const {
  std::map<uint64_t, uint64_t> all;
  for (const ClickHouse& each : servers_) {
    for (const std::string_view table : kTablesOfRows) {
      const std::string local = clickhouse::LocalTable(table, server_.settings().cluster);
      for (const auto& [id, rows] : PartitionsOf(each, local, limits_)) all[id] += rows;
    }
  }
  return all;
}

// Together, as the server has to go through a day's records for any one of its hours.
void SumsTables::FillHours(std::span<PeriodSum> hours) const {
  std::vector<std::string> times;
  times.reserve(hours.size());
  for (const PeriodSum& hour : hours) times.push_back(sql::IsDuring(hour.period));
  const PeriodSum& first = hours.front();
  const std::string id =
      fmt::format("toUInt64({} + intDiv(tick - {}, {})) AS sum_id", first.id,
                  sql::Milliseconds(first.period.from), MillisecondsOf(PeriodSum::kHour));
  const std::string totals_of_records =
      fmt::format("min(tick), max(tick), {} FROM {} FINAL PREWHERE {} WHERE direction = 0",
                  kCountSums, Local("records"), sql::AnyOf(times));
  for (const ClickHouse& each : servers_) {
    each.InsertSelected(fmt::format("INSERT INTO {0} SELECT {1}, toUInt8(0), host, peer, {2}, {3} "
                                    "GROUP BY sum_id, host, peer, {2}",
                                    Local("edge_sums"), id, kLabelColumns, totals_of_records),
                        limits_);
    each.InsertSelected(
        fmt::format("INSERT INTO {0} SELECT {1}, {2}, {3} GROUP BY sum_id, intDiv(tick, {4}), {2}",
                    Local("label_sums"), id, kLabelColumns, totals_of_records,
                    MillisecondsOf(first.label_step())),
        limits_);
  }
  Complete(hours);
}

void SumsTables::FillDay(PeriodSum& day, std::span<const uint64_t> ids_of_hours) const {
  const auto totals_of = [&](std::string_view table) {
    return fmt::format("min(tick), max(last_tick), {} FROM {} WHERE id IN ({})", kCountSums,
                       Local(table), fmt::join(ids_of_hours, ", "));
  };
  for (const ClickHouse& each : servers_) {
    each.InsertSelected(
        fmt::format("INSERT INTO {0} SELECT toUInt64({1}), toUInt8(0), host, peer, {2}, {3} "
                    "AND direction = 0 GROUP BY host, peer, {2}",
                    Local("edge_sums"), day.id, kLabelColumns, totals_of("edge_sums")),
        limits_);
    each.InsertSelected(
        fmt::format(
            "INSERT INTO {0} SELECT toUInt64({1}), {2}, {3} GROUP BY intDiv(tick, {4}), {2}",
            Local("label_sums"), day.id, kLabelColumns, totals_of("label_sums"),
            MillisecondsOf(day.label_step())),
        limits_);
  }
  Complete({&day, 1});
}

// Adds each edge under its destination, as the records have it, and sees what was written.
void SumsTables::Complete(std::span<PeriodSum> sums) const {
  std::vector<uint64_t> ids;
  ids.reserve(sums.size());
  for (const PeriodSum& sum : sums) ids.push_back(sum.id);
  const std::string is_theirs = fmt::format("id IN ({})", fmt::join(ids, ", "));
  for (const ClickHouse& each : servers_) {
    each.InsertSelected(
        fmt::format("INSERT INTO {0} SELECT id, toUInt8(1), peer, host, {1}, tick, last_tick, "
                    "bytes, packets, connections FROM {0} WHERE {2} AND direction = 0",
                    Local("edge_sums"), kLabelColumns, is_theirs),
        limits_);
  }
  std::map<uint64_t, TimeRange> ticks;
  server_.Select(
      fmt::format("SELECT id, min(tick), max(last_tick) FROM {} WHERE {} GROUP BY id",
                  server_.Qualified("label_sums"), is_theirs),
      limits_,
      [](clickhouse::Reader& row) {
        return std::pair{row.Count(),
                         TimeRange{.from = row.Instant(), .to = row.Instant() + Duration(1)}};
      },
      [&](const auto& found) { return ticks.insert(found).second; });
  std::map<uint64_t, uint64_t> rows = RowsById();
  for (PeriodSum& sum : sums) {
    sum.ticks = ticks.try_emplace(sum.id, kNoTime).first->second;
    sum.rows = rows[sum.id];
  }
}

void SumsTables::Drop(uint64_t id) const {
  for (const ClickHouse& each : servers_) {
    for (const std::string_view table : kTablesOfRows)
      DropPartition(each, clickhouse::LocalTable(table, server_.settings().cluster), id, limits_);
  }
}

std::string SumsTables::Local(std::string_view table) const {
  return server_.Qualified(clickhouse::LocalTable(table, server_.settings().cluster));
}

}  // namespace hostgraph
