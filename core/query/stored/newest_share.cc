#include "core/query/stored/newest_share.h"

#include <array>
#include <vector>

namespace hostgraph {

TimeRange NewestShare(const RecordSource& source, TimeRange range, double share,
                      Duration resolution) {
  std::vector<RangePart> parts = source.Divide(range, kSumsOfPairs);
  auto steps_left = static_cast<size_t>(share * static_cast<double>(StepsOf(parts)));
  Time start = parts.empty() ? range.from : parts.back().range.to;
  while (!parts.empty()) {
    const RangePart newest = parts.back();
    parts.pop_back();
    if (newest.steps <= steps_left) {
      steps_left -= newest.steps;
      start = newest.range.from;
    } else if (newest.sum == SumKind::kDay) {
      parts = source.Divide(newest.range, std::array{SumKind::kHour});
    } else {
      // Part of an hour costs more from its records than all of it from its sum.
      if (newest.sum) break;
      const double part = static_cast<double>(steps_left) / static_cast<double>(newest.steps);
      start = newest.range.to -
              std::chrono::duration_cast<Duration>((newest.range.to - newest.range.from) * part);
      break;
    }
  }
  return range.Intersect({.from = Ceil(start, resolution)});
}

}  // namespace hostgraph
