#include "core/query/timeline.h"

#include <optional>

namespace hostgraph {

TimelineSteps Timeline(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                       Duration step, Page page) {
  TimelineSteps timeline{.steps = {page, view.memory()}};
  const auto ends = selection.Narrow(view);
  if (!ends) return timeline;

  // A step is known to be whole once the next has begun.
  std::optional<TimelineStep> current;
  const auto add = [&](Time time, Activity traffic) {
    if (!current || time >= current->start + step) {
      if (current) timeline.steps.Append(*current);
      current = {.start = Floor(time, step), .traffic = {}};
    }
    current->traffic += traffic;
  };
  if (!view.SumByStep(*ends, filter, step, add)) {
    view.ForEachRecord(*ends, filter, Order::kOldestFirst, [&](const Record& record) {
      if (selection.Matches(view, record.src, record.dst)) add(record.tick, record.traffic);
      return true;
    });
  }
  if (view.budget().shortfall()) {
    timeline.whole_until = current ? current->start : Time::min();
  } else if (current) {
    timeline.steps.Append(*current);
  }
  return timeline;
}

}  // namespace hostgraph
