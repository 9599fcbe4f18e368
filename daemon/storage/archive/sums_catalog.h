#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/model/time.h"
#include "daemon/storage/archive/clickhouse/client.h"

namespace hostgraph {

// A row of the table `sums`. It stands for the rows with its id in `edge_sums` and `label_sums`,
// which sum the records of one hour or day.
struct PeriodSum {
  static constexpr Duration kHour = std::chrono::hours(1);
  static constexpr Duration kDay = std::chrono::days(1);

  // A later state replaces an earlier one, in whichever order they are written.
  enum class State : uint8_t { kBegun, kWhole, kRetired };

  Duration length() const { return period.to - period.from; }

  // What one row of `label_sums` spans at most. One of `edge_sums` spans the period.
  Duration label_step() const { return length() == kDay ? kHour : std::chrono::minutes(1); }

  uint64_t id = 0;
  State state = State::kBegun;
  TimeRange period = kNoTime;
  uint64_t arrivals = 0;      // The period's, read before its records were.
  TimeRange ticks = kNoTime;  // It ends just after the start of the last tick with traffic.
  uint64_t rows = 0;          // In both tables.
  std::string builder{};      // A sensor.
  Time written{};             // By the server's clock.
};

// By hour, how many rows were ever inserted into the records. The server counts them itself, after
// it has written them, so a count grows with every retry, replay and backlog of any sensor.
using Arrivals = std::map<Time, uint64_t>;

uint64_t ArrivalsIn(const Arrivals& arrivals, TimeRange period);

// Which sums there are, and what tells whether they still equal the records.
struct SumsCatalog {
  // Of the days that `range` touches. Throws ArchiveError.
  static SumsCatalog Read(const ClickHouse& server, TimeRange range,
                          const ClickHouse::RequestLimits& limits);

  // Whether the period's records are as they were when the sum was begun.
  bool IsCurrent(const PeriodSum& sum) const;

  // Those that may be used, one for each period. Oldest first, and a day before its hours.
  std::vector<PeriodSum> Usable() const;

  std::vector<PeriodSum> sums;  // Without the retired ones.
  Arrivals arrivals;
  std::set<Time> expired_days;  // Their records may go at any time, so they have no sums.
};

// Throws ArchiveError.
void InsertPeriodSums(const ClickHouse& server, std::span<const PeriodSum> sums,
                      const ClickHouse::RequestLimits& limits);

// Whether the server counts arrivals. Throws ArchiveError if this user cannot read the sums' rows.
bool CanReadSums(const ClickHouse& server, const ClickHouse::RequestLimits& limits);

}  // namespace hostgraph
