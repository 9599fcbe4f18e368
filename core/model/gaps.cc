#include "core/model/gaps.h"

#include <algorithm>

namespace hostgraph {
namespace {

// Gaps may be joined only within one of these.
auto GroupOf(const Gap& gap) { return std::pair(gap.reason, gap.IsBeforeFirstCapture()); }

}  // namespace

void GapList::Add(Gap gap) {
  if (gap.range.empty()) return;
  const auto group = std::ranges::equal_range(gaps_, GroupOf(gap), {}, GroupOf);
  const auto first = std::ranges::lower_bound(group, gap.range.from, {},
                                              [](const Gap& held) { return held.range.to; });
  const auto last = std::ranges::upper_bound(group, gap.range.to, {},
                                             [](const Gap& held) { return held.range.from; });
  for (auto touching = first; touching != last; ++touching)
    gap.range = gap.range.Hull(touching->range);
  gaps_.insert(gaps_.erase(first, last), gap);
  if (gaps_.size() > kMaxGaps) JoinClosest();
}

TimeRange GapList::RemoveBefore(Time time) {
  TimeRange removed = kNoTime;
  std::erase_if(gaps_, [&](const Gap& gap) {
    if (gap.range.to > time || gap.IsBeforeFirstCapture()) return false;
    removed = removed.Hull(gap.range);
    return true;
  });
  return removed;
}

void GapList::RemoveFrom(Time time) {
  for (Gap& gap : gaps_) gap.range.to = std::min(gap.range.to, time);
  std::erase_if(gaps_, [](const Gap& gap) { return gap.range.empty(); });
}

std::optional<Shortfall> GapList::ReasonFor(TimeRange asked) const {
  std::optional<Shortfall> reason;
  for (const Gap& gap : gaps_) {
    if (!gap.range.Overlaps(asked)) continue;
    // Without a start, a question is about what there is, unless it ends before all of that.
    if (gap.IsBeforeFirstCapture() && asked.from == Time::min() && asked.to > gap.range.to)
      continue;
    if (!reason || reason == Shortfall::kMoved) reason = gap.reason;
  }
  return reason;
}

void GapList::JoinClosest() {
  size_t closest = 0;
  Duration least = Duration::max();
  for (size_t i = 1; i < gaps_.size(); ++i) {
    if (GroupOf(gaps_[i]) != GroupOf(gaps_[i - 1])) continue;
    const Duration distance = gaps_[i].range.from - gaps_[i - 1].range.to;
    if (distance < least) std::tie(least, closest) = std::pair(distance, i);
  }
  gaps_[closest - 1].range.to = gaps_[closest].range.to;
  gaps_.erase(gaps_.begin() + static_cast<ptrdiff_t>(closest));
}

}  // namespace hostgraph
