#pragma once

#include <compare>
#include <cstdint>
#include <map>

#include "daemon/storage/history/journal.h"

namespace hostgraph {

// What one sum is of.
struct SumKey {
  friend auto operator<=>(const SumKey&, const SumKey&) = default;

  TimeRange period() const { return {.from = start, .to = start + PeriodOf(kind)}; }

  SumKind kind = SumKind::kDay;
  Time start;
};

// What the journal has of one hour or day.
struct PeriodState {
  // Of the segments that reach into it. A segment never changes, so a sum that was made under the
  // same fingerprint agrees with the journal, whatever has happened since.
  uint64_t fingerprint = 0;
  double records = 0;            // As if each segment's were spread evenly over its time.
  uint64_t records_to_read = 0;  // All that those segments have.
  bool is_merged = true;         // None of them is going to be replaced.
};

// A period has no sum if its records are less than one in this many of those read for it.
inline constexpr int64_t kMostReadPerRecord = 16;

// The sums that the journal might have.
std::map<SumKey, PeriodState> SurveyPeriods(const Catalog& catalog);

}  // namespace hostgraph
