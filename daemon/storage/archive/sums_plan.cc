#include "daemon/storage/archive/sums_plan.h"

namespace hostgraph {

SumsPlan SumsPlan::For(TimeRange range, Needs needs, std::span<const PeriodSum> usable) {
  SumsPlan plan;
  Time reached = range.from;
  for (const PeriodSum& sum : usable) {
    if (plan.whole.size() == kMostSums || plan.gaps.size() + 1 == kMostGaps) break;
    const Duration row_length = needs.hosts ? sum.length() : sum.label_step();
    TimeRange taken = sum.period.Intersect(range);
    if (taken.empty() || taken.from < reached || needs.step % row_length != Duration::zero())
      continue;
    // A range need not cover the time in which the period has no traffic.
    if (!sum.ticks.empty() && range.Covers(sum.ticks)) {
      plan.whole.push_back(sum.id);
    } else if (!sum.ticks.empty()) {
      taken = {.from = Ceil(taken.from, row_length), .to = Floor(taken.to, row_length)};
      // The hours of a day reach closer to the range's ends.
      if (taken.empty() || sum.length() == PeriodSum::kDay) continue;
      plan.parts.push_back({.id = sum.id, .range = taken});
    }
    if (reached < taken.from) plan.gaps.push_back({.from = reached, .to = taken.from});
    reached = taken.to;
  }
  if (reached < range.to) plan.gaps.push_back({.from = reached, .to = range.to});
  return plan;
}

}  // namespace hostgraph
