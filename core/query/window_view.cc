#include "core/query/window_view.h"

#include "core/query/dolha_walk.h"

namespace hostgraph {
namespace {

HostTotals TotalsOfVertex(const Dolha& dolha, HostId host) {
  const Dolha::Vertex& vertex = dolha.vertex(host);
  return {.out = {.traffic = dolha.WeightOf(host, Direction::kOut), .peers = vertex.out.degree},
          .in = {.traffic = dolha.WeightOf(host, Direction::kIn), .peers = vertex.in.degree}};
}

Record Publish(const Dolha::Record& record) {
  return {.tick = TickOf(record),
          .src = record.src,
          .dst = record.dst,
          .label = Label(record.label),
          .traffic = record.weight};
}

}  // namespace

void WindowView::ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) {
  DolhaWalk(dolha_, filter.labels, budget())
      .Along(ends, filter.range, order,
             [&](const Dolha::Record& record) { return visit(Publish(record)); });
}

void WindowView::ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) {
  if (LeavesEverything(filter)) {
    ForEachIndexedEdge(ends, visit);
  } else if (ends.src || ends.dst) {
    SumEdgesOfHost(ends, filter, visit);
  } else {
    SumAllEdges(filter, visit);
  }
}

void WindowView::ForEachHost(const Filter& filter, HostVisitor visit) {
  const HostId limit = window_.hosts().id_limit();
  if (LeavesEverything(filter)) {
    for (HostId host = 0; host < limit && budget().Spend(); ++host) {
      if (dolha_.HasVertex(host)) visit(host, TotalsOfVertex(dolha_, host));
    }
    return;
  }
  std::pmr::vector<HostTotals> totals(limit, memory());
  SumAllEdges(filter, [&](const EdgeTotals& edge) {
    totals[edge.src].out.AddPeer(edge.traffic);
    totals[edge.dst].in.AddPeer(edge.traffic);
  });
  for (HostId host = 0; host < limit; ++host) {
    if (totals[host].out.peers + totals[host].in.peers > 0) visit(host, totals[host]);
  }
}

HostTotals WindowView::TotalsOf(HostId host, const Filter& filter) {
  if (LeavesEverything(filter)) return TotalsOfVertex(dolha_, host);
  HostTotals totals;
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    SumEdgesOfHost(Ends::Of(host, direction), filter,
                   [&](const EdgeTotals& edge) { totals[direction].AddPeer(edge.traffic); });
  }
  return totals;
}

void WindowView::ForEachStep(std::span<const HostId> frontier, Direction direction,
                             const Filter& filter, StepVisitor visit) {
  const bool takes_all = filter.labels.MatchesAll();
  if (SpansWindow(filter.range) && (takes_all || filter.labels == LabelFilter::Connected())) {
    for (const HostId host : frontier) {
      if (!budget().Spend()) return;
      window_.peers(direction).ForEachSuccessor(host, [&](HostId peer, uint32_t edge) {
        if (takes_all || dolha_.IsMarked(edge)) visit(host, peer);
        return budget().Spend();
      });
    }
    return;
  }
  GraphView::ForEachStep(frontier, direction, filter, visit);
}

void WindowView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                   const LabelFilter& labels, DepartureVisitor visit) {
  DolhaWalk(dolha_, labels, budget())
      .From(frontier, direction,
            [&](size_t index, const Dolha::Record& record) { visit(index, Publish(record)); });
}

size_t WindowView::RecordsAtMost(TimeRange range) {
  if (range.empty()) return 0;
  return dolha_.CountBefore(range.to.time_since_epoch().count()) -
         dolha_.CountBefore(range.from.time_since_epoch().count());
}

bool WindowView::SpansWindow(TimeRange range) const {
  return dolha_.size() == 0 ||
         (range.Contains(TickOf(dolha_.oldest())) && range.Contains(TickOf(dolha_.newest())));
}

bool WindowView::LeavesEverything(const Filter& filter) const {
  return filter.labels.MatchesAll() && SpansWindow(filter.range);
}

void WindowView::ForEachIndexedEdge(Ends ends, EdgeVisitor visit) {
  const auto offer = [&](uint32_t id) {
    const Dolha::Edge& edge = dolha_.edge(id);
    if (edge.records.length > 0)
      visit({.src = edge.src, .dst = edge.dst, .traffic = dolha_.WeightOfEdge(id)});
    return budget().Spend();
  };
  if (ends.src && ends.dst) {
    if (const uint32_t* id = window_.peers(Direction::kOut).Find(*ends.src, *ends.dst)) offer(*id);
  } else if (ends.src || ends.dst) {
    // Each edge is offered a few turns after it was prefetched.
    std::array<uint32_t, 16> waiting{};
    size_t count = 0;
    const bool whole =
        window_.peers(ends.src ? Direction::kOut : Direction::kIn)
            .ForEachSuccessor(ends.src ? *ends.src : *ends.dst, [&](HostId /*peer*/, uint32_t id) {
              PrefetchWhole(dolha_.edge(id));
              const uint32_t due = std::exchange(waiting[count % waiting.size()], id);
              return count++ < waiting.size() || offer(due);
            });
    if (whole) std::for_each_n(waiting.begin(), std::min(count, waiting.size()), offer);
  } else {
    const uint32_t limit = dolha_.edge_limit();
    for (uint32_t id = 0; id < limit && offer(id); ++id) {
    }
  }
}

void WindowView::SumAllEdges(const Filter& filter, EdgeVisitor visit) {
  std::pmr::vector<Activity> sums(dolha_.edge_limit(), memory());
  std::pmr::vector<bool> matched(dolha_.edge_limit(), false, memory());
  DolhaWalk(dolha_, filter.labels, budget())
      .Along({}, filter.range, Order::kAny, [&](const Dolha::Record& record) {
        sums[record.edge] += record.weight;
        matched[record.edge] = true;
        return true;
      });
  for (uint32_t id = 0; id < sums.size(); ++id) {
    if (!matched[id]) continue;
    visit({.src = dolha_.edge(id).src, .dst = dolha_.edge(id).dst, .traffic = sums[id]});
  }
}

void WindowView::SumEdgesOfHost(Ends ends, const Filter& filter, EdgeVisitor visit) {
  QueryMap<uint32_t, Activity> sums(memory());
  DolhaWalk(dolha_, filter.labels, budget())
      .Along(ends, filter.range, Order::kAny, [&](const Dolha::Record& record) {
        sums[record.edge] += record.weight;
        return true;
      });
  for (const auto& [id, traffic] : sums) {
    visit({.src = dolha_.edge(id).src, .dst = dolha_.edge(id).dst, .traffic = traffic});
  }
}

}  // namespace hostgraph
