#include "daemon/storage/archive/sums_catalog.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "daemon/storage/archive/clickhouse/schema.h"
#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph {
namespace {

// Over twenty years of hours.
constexpr size_t kMostCatalogRows = 200'000;

PeriodSum ReadPeriodSum(clickhouse::Reader& row) {
  PeriodSum sum{.id = row.Count(),
                .state = static_cast<PeriodSum::State>(row.Number<uint8_t>()),
                .period = {.from = row.Instant(), .to = row.Instant()},
                .arrivals = row.Count(),
                .ticks = {.from = row.Instant(), .to = row.Instant() + Duration(1)},
                .rows = row.Count(),
                .builder = std::string(row.Text()),
                .written = row.Instant()};
  if (sum.rows == 0) sum.ticks = kNoTime;
  return sum;
}

bool HasRoomInCatalog(size_t rows) {
  if (rows <= kMostCatalogRows) return true;
  throw ArchiveError(fmt::format("it has sums or records of over {} hours", kMostCatalogRows));
}

}  // namespace

uint64_t ArrivalsIn(const Arrivals& arrivals, TimeRange period) {
  uint64_t rows = 0;
  for (auto hour = arrivals.lower_bound(period.from);
       hour != arrivals.end() && hour->first < period.to; ++hour) {
    rows += hour->second;
  }
  return rows;
}

// The sums come first, so that none of them is newer than the arrivals that it is judged by.
SumsCatalog SumsCatalog::Read(const ClickHouse& server, TimeRange range,
                              const ClickHouse::RequestLimits& limits) {
  const auto bounded = [](Time time) { return std::clamp(time, kEarliestTime, kLatestTime); };
  const std::string in_range = fmt::format(
      "since >= {} AND since < {}", sql::Milliseconds(Floor(bounded(range.from), PeriodSum::kDay)),
      sql::Milliseconds(Ceil(bounded(range.to), PeriodSum::kDay)));
  SumsCatalog catalog;
  // Not FINAL, which sees one shard: once a shard is added, a sum's states may lie on two.
  server.Select(
      fmt::format("SELECT * FROM (SELECT id, state, since, until, arrivals, first_tick, last_tick, "
                  "row_count, builder, written FROM {} WHERE {} ORDER BY state DESC, written "
                  "LIMIT 1 BY id) WHERE state < {}",
                  server.Qualified("sums"), in_range, static_cast<int>(PeriodSum::State::kRetired)),
      limits, ReadPeriodSum, [&](const PeriodSum& sum) {
        catalog.sums.push_back(sum);
        return HasRoomInCatalog(catalog.sums.size());
      });
  server.Select(
      fmt::format("SELECT since, sum(row_count) FROM {} WHERE {} GROUP BY since",
                  server.Qualified("arrivals"), in_range),
      limits, [](clickhouse::Reader& row) { return std::pair{row.Instant(), row.Count()}; },
      [&](const auto& hour) {
        catalog.arrivals.insert(hour);
        return HasRoomInCatalog(catalog.arrivals.size());
      });
  server.Select(fmt::format("SELECT DISTINCT since FROM {} WHERE sensor = '' AND kind = {} AND {}",
                            server.Qualified("spans"),
                            static_cast<int>(clickhouse::SpanKind::kExpired), in_range),
                limits, std::mem_fn(&clickhouse::Reader::Instant), [&](Time day) {
                  catalog.expired_days.insert(day);
                  return HasRoomInCatalog(catalog.expired_days.size());
                });
  return catalog;
}

bool SumsCatalog::IsCurrent(const PeriodSum& sum) const {
  return sum.arrivals == ArrivalsIn(arrivals, sum.period) &&
         !expired_days.contains(Floor(sum.period.from, PeriodSum::kDay));
}

std::vector<PeriodSum> SumsCatalog::Usable() const {
  std::vector<PeriodSum> usable;
  for (const PeriodSum& sum : sums) {
    if (sum.state == PeriodSum::State::kWhole && IsCurrent(sum)) usable.push_back(sum);
  }
  std::ranges::sort(usable, {}, [](const PeriodSum& sum) {
    return std::tuple(sum.period.from, -sum.length(), sum.id);
  });
  const auto doubles = std::ranges::unique(usable, {}, &PeriodSum::period);
  usable.erase(doubles.begin(), doubles.end());
  return usable;
}

void InsertPeriodSums(const ClickHouse& server, std::span<const PeriodSum> sums,
                      const ClickHouse::RequestLimits& limits) {
  clickhouse::Writer rows;
  for (const PeriodSum& sum : sums) {
    rows.Number(sum.id).Number(static_cast<uint8_t>(sum.state));
    rows.Number(sql::Milliseconds(sum.period.from)).Number(sql::Milliseconds(sum.period.to));
    rows.Number(sum.arrivals).Number(sql::Milliseconds(sum.ticks.from));
    rows.Number(sql::Milliseconds(sum.ticks.to - Duration(1))).Number(sum.rows);
    rows.Text(sum.builder).Number(sql::Milliseconds(sum.written));
  }
  if (!sums.empty()) server.InsertRows("sums", rows.bytes(), limits);
}

// No sum has the id 0, so only the view can be counted. The other tables fail the query if they are
// missing or forbidden.
bool CanReadSums(const ClickHouse& server, const ClickHouse::RequestLimits& limits) {
  return server.SelectCount(
             fmt::format("SELECT count() FROM (SELECT toUInt64(0) AS id FROM system.tables WHERE "
                         "database = {} AND name = {} UNION ALL SELECT id FROM {} WHERE id = 0 "
                         "UNION ALL SELECT id FROM {} WHERE id = 0)",
                         sql::Literal(server.settings().database),
                         sql::Literal(clickhouse::kArrivalsView), server.Qualified("edge_sums"),
                         server.Qualified("label_sums")),
             limits) == 1;
}

}  // namespace hostgraph
