#include "core/query/edges.h"

#include <algorithm>

namespace hostgraph {

std::optional<Ends> FindEnds(GraphView& view, HostPair edge) {
  const Ends ends{.src = view.Find(edge.src), .dst = view.Find(edge.dst)};
  return ends.src && ends.dst ? std::optional(ends) : std::nullopt;
}

Listing<EdgeTotals> ListEdges(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                              Page page) {
  auto ranking =
      RankBy<EdgeTotals>(page, view.memory(), [&](const EdgeTotals& a, const EdgeTotals& b) {
        if (a.traffic.bytes != b.traffic.bytes) return a.traffic.bytes > b.traffic.bytes;
        return a.src != b.src ? view.AddressOf(a.src) < view.AddressOf(b.src)
                              : view.AddressOf(a.dst) < view.AddressOf(b.dst);
      });
  if (const auto ends = selection.Narrow(view)) {
    view.ForEachEdge(*ends, filter, [&](const EdgeTotals& edge) {
      if (selection.Matches(view, edge.src, edge.dst)) ranking.Add(edge);
    });
  }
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
  std::ranges::sort(services, [](const ServiceTotals& a, const ServiceTotals& b) {
    return std::tie(b.traffic.bytes, a.service) < std::tie(a.traffic.bytes, b.service);
  });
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
