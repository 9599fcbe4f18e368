#include "core/query/edges.h"

#include <algorithm>

#include "core/query/ranker.h"
#include "core/query/scan.h"

namespace hostgraph {

bool IsHeavierService(const ServiceTotals& a, const ServiceTotals& b) {
  return std::tie(b.traffic.bytes, a.service) < std::tie(a.traffic.bytes, b.service);
}

std::optional<Ends> FindEnds(GraphView& view, HostPair edge) {
  const Ends ends{.src = view.Find(edge.src), .dst = view.Find(edge.dst)};
  return ends.src && ends.dst ? std::optional(ends) : std::nullopt;
}

void ForEachSelectedEdge(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                         GraphView::EdgeVisitor visit) {
  const std::optional<Ends> ends = selection.Narrow(view);
  if (!ends) return;
  const auto offer = [&](const EdgeTotals& edge) {
    if (selection.Matches(view, edge.src, edge.dst)) visit(edge);
  };
  if (ends->src || ends->dst || !view.ScanAll({.filter = filter, .edges = offer}))
    view.ForEachEdge(*ends, filter, offer);
}

bool EdgeRanking::HeaviestFirst::operator()(const EdgeTotals& a, const EdgeTotals& b) const {
  if (a.traffic.bytes != b.traffic.bytes) return a.traffic.bytes > b.traffic.bytes;
  return std::pair(view->AddressOf(a.src), view->AddressOf(a.dst)) <
         std::pair(view->AddressOf(b.src), view->AddressOf(b.dst));
}

void EdgeRanking::Add(const EdgeTotals& edge) {
  ranking_.Add(edge, [&](EdgeTotals& kept) {
    kept.src = view_.Keep(kept.src);
    kept.dst = view_.Keep(kept.dst);
  });
}

Listing<EdgeTotals> ListEdges(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                              Page page) {
  if (Ranker* ranker = view.ranker()) {
    if (auto listing = ranker->Edges(filter, selection, page)) return *std::move(listing);
  }
  EdgeRanking ranking(view, page);
  ForEachSelectedEdge(view, filter, selection, [&](const EdgeTotals& edge) { ranking.Add(edge); });
  return std::move(ranking).Finish();
}

std::pmr::vector<ServiceTotals> ServicesOf(GraphView& view, const Filter& filter, Ends edge) {
  QueryMap<uint32_t, Activity> sums(view.memory());
  view.SumByService(edge, filter, [&](Service service, Activity traffic) {
    sums[Label(service, /*initiated=*/false).bits()] += traffic;
  });
  std::pmr::vector<ServiceTotals> services(view.memory());
  services.reserve(sums.size());
  for (const auto& [label, traffic] : sums) {
    services.push_back({.service = Label(label).service(), .traffic = traffic});
  }
  std::ranges::sort(services, IsHeavierService);
  return services;
}

Activity SumEdges(GraphView& view, const Filter& filter, std::span<const HostPair> edges) {
  std::pmr::vector<Ends> known(view.memory());
  for (const HostPair& edge : edges) {
    if (const auto ends = FindEnds(view, edge)) known.push_back(*ends);
  }
  Activity total;
  view.ForEachOfEdges(known, filter, [&](const EdgeTotals& found) { total += found.traffic; });
  return total;
}

}  // namespace hostgraph
