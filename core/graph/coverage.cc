#include "core/graph/coverage.h"

#include <algorithm>

namespace hostgraph {

void LossLog::AgeOut(Time start) { NoteExpired(gaps_.RemoveBefore(start)); }

void LossLog::Rewind(Time start) {
  expired_.to = std::min(expired_.to, start);
  gaps_.RemoveFrom(start);
}

bool LossLog::HasLetGo(TimeRange range) const {
  return expired_.Overlaps(range) || std::ranges::any_of(gaps_.list(), [&](const Gap& gap) {
           return gap.reason == Shortfall::kShed && gap.range.Overlaps(range);
         });
}

Coverage LossLog::Cover(TimeRange asked, TimeRange held) const {
  Coverage coverage{.range = asked.Intersect(held)};
  // Without a start, a question is about what the tier holds, unless it ends before all of that.
  const bool reaches_back = asked.from != Time::min() || asked.to <= expired_.to;
  const std::optional<Shortfall> gap = gaps_.ReasonFor(asked);
  const bool has_expired = reaches_back && expired_.Overlaps(asked);
  // Another tier may have what has expired, so that is said before what none can have.
  coverage.shortfall = has_expired && gap != Shortfall::kShed && gap != Shortfall::kUnsaved
                           ? Shortfall::kExpired
                           : gap;
  return coverage;
}

}  // namespace hostgraph
