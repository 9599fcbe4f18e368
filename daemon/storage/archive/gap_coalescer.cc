#include "daemon/storage/archive/gap_coalescer.h"

#include <algorithm>
#include <iterator>

namespace hostgraph {

std::vector<TimeRange> GapCoalescer::Coalesce(std::vector<TimeRange> gaps) {
  std::ranges::sort(gaps, {}, &TimeRange::from);
  std::vector<TimeRange> spans;
  for (const TimeRange gap : gaps) {
    const TimeRange held = gap.Intersect({.from = kEarliestTime, .to = kLatestTime});
    if (held.empty()) continue;
    TimeRange span{.from = Floor(held.from, resolution_), .to = Ceil(held.to, resolution_)};
    span.from = StartFor(span);
    if (!spans.empty() && spans.back().from == span.from) {
      spans.back() = spans.back().Hull(span);
    } else {
      spans.push_back(span);
    }
  }
  return spans;
}

Time GapCoalescer::StartFor(TimeRange gap) {
  if (const Time day = Floor(gap.from, std::chrono::days(1)); day > day_) {
    day_ = day;
    exact_.clear();
  }
  if (const auto later = exact_.upper_bound(gap.from); later != exact_.begin()) {
    auto& [start, end] = *std::prev(later);
    if (end >= gap.from) {
      end = std::max(end, gap.to);
      return start;
    }
  }
  if (exact_.size() == kExactGapsADay) return Floor(gap.from, kCoarseStep);
  exact_.emplace(gap.from, gap.to);
  return gap.from;
}

}  // namespace hostgraph
