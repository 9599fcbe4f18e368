#include "core/query/seen.h"

namespace hostgraph {

std::optional<Time> FirstTick(GraphView& view, Ends ends, const Filter& filter, Order order) {
  if (const auto known = view.KnownTimes(ends, filter))
    return order == Order::kNewestFirst ? known->last : known->first;
  std::optional<Time> tick;
  view.ForEachRecord(ends, filter, order, [&](const Record& record) {
    tick = record.tick;
    return false;
  });
  return tick;
}

Seen WhenSeen(GraphView& view, Ends ends, const Filter& filter) {
  if (const auto known = view.KnownTimes(ends, filter)) return *known;
  const auto first = FirstTick(view, ends, filter, Order::kOldestFirst);
  if (!first) return {};
  return {.first = first, .last = FirstTick(view, ends, filter, Order::kNewestFirst)};
}

Seen WhenEdgeSeen(GraphView& view, const EdgeTotals& edge, const Filter& filter) {
  if (!edge.span.empty()) return Seen::In(edge.span);
  return WhenSeen(view, {.src = edge.src, .dst = edge.dst}, filter);
}

Seen WhenHostSeen(GraphView& view, HostId host, const Filter& filter) {
  const Seen out = WhenSeen(view, {.src = host}, filter);
  const Seen in = WhenSeen(view, {.dst = host}, filter);
  if (!out.first || !in.first) return out.first ? out : in;
  return {.first = std::min(out.first, in.first), .last = std::max(out.last, in.last)};
}

}  // namespace hostgraph
