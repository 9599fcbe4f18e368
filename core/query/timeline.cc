#include "core/query/timeline.h"

namespace hostgraph {

Listing<TimelineStep> Timeline(GraphView& view, const Filter& filter,
                               const EdgeSelection& selection, Duration step, Page page) {
  Listing<TimelineStep> steps(page, view.memory());
  const auto ends = selection.Narrow(view);
  const auto append = [&](Time start, Activity traffic) { steps.Append({start, traffic}); };
  if (!ends || view.SumByStep(*ends, filter, step, append)) return steps;

  std::optional<TimelineStep> current;
  view.ForEachRecord(*ends, filter, Order::kOldestFirst, [&](const Record& record) {
    if (!selection.Matches(view, record.src, record.dst)) return true;
    if (!current || record.tick >= current->start + step) {
      if (current) steps.Append(*current);
      current = {.start = Floor(record.tick, step), .traffic = {}};
    }
    current->traffic += record.traffic;
    return true;
  });
  if (current) steps.Append(*current);
  return steps;
}

}  // namespace hostgraph
