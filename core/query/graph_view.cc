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

}  // namespace hostgraph
