#include "core/query/graph_view.h"

namespace hostgraph {

void GraphView::ForEachStep(std::span<const HostId> frontier, Direction direction,
                            const Filter& filter, StepVisitor visit) {
  std::pmr::vector<Departure> departures(memory());
  departures.reserve(frontier.size());
  for (const HostId host : frontier) departures.push_back({.host = host, .range = filter.range});
  ForEachRecordFrom(departures, direction, filter.labels, [&](size_t index, const Record& record) {
    visit(frontier[index], record.peer(direction));
  });
}

void GraphView::ForEachOfEdges(std::span<const Ends> edges, const Filter& filter,
                               EdgeVisitor visit) {
  for (const Ends ends : edges) ForEachEdge(ends, filter, visit);
}

void GraphView::SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) {
  ForEachRecord(ends, filter, Order::kAny, [&](const Record& record) {
    visit(record.label.service(), record.traffic);
    return true;
  });
}

void GraphView::ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) {
  const auto walk = [&](Ends walked, bool takes_calls, bool takes_replies) {
    ForEachRecord(walked, filter, Order::kAny, [&](const Record& record) {
      const bool is_call = record.label.initiated();
      if (is_call ? takes_calls : takes_replies) {
        visit({.client = is_call ? record.src : record.dst,
               .server = is_call ? record.dst : record.src,
               .label = record.label,
               .traffic = record.traffic,
               .span = {.from = record.tick, .to = record.tick + Duration(1)}});
      }
      return true;
    });
  };
  const bool is_same_both_ways = ends.src == ends.dst;
  walk(ends, /*takes_calls=*/true, /*takes_replies=*/is_same_both_ways);
  if (!is_same_both_ways)
    walk({.src = ends.dst, .dst = ends.src}, /*takes_calls=*/false, /*takes_replies=*/true);
}

}  // namespace hostgraph
