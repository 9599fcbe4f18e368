#include <array>

#include "core/query/edges.h"
#include "exporters/prometheus/scrape.h"

namespace hostgraph {

Leaders Leaders::Of(GraphView& view, size_t count) {
  Leaders leaders;
  if (count == 0) return leaders;
  const Page page{.limit = count};
  // One pass feeds all four rankings: reading the hosts is what takes the time.
  using Entry = std::pair<uint64_t, HostId>;
  const auto before = [&](const Entry& a, const Entry& b) {
    return a.first != b.first ? a.first > b.first
                              : view.AddressOf(a.second) < view.AddressOf(b.second);
  };
  const auto ranking = [&] { return RankBy<Entry>(page, view.memory(), before); };
  std::array rankings{ranking(), ranking(), ranking(), ranking()};
  view.ForEachHost({}, [&](HostId host, const HostTotals& totals) {
    const std::array<uint64_t, 4> values{totals.out.traffic.bytes, totals.in.traffic.bytes,
                                         totals.out.peers, totals.in.peers};
    for (size_t i = 0; i < values.size(); ++i) {
      rankings[i].Add({values[i], host});
    }
  });
  const auto top_hosts = [&](size_t index) {
    std::vector<Host> hosts;
    for (const auto& [value, host] : std::move(rankings[index]).Finish().TakeRows()) {
      if (value > 0) hosts.push_back({.host = view.AddressOf(host).ToString(), .value = value});
    }
    return hosts;
  };
  leaders.bytes = {.out = top_hosts(0), .in = top_hosts(1)};
  leaders.peers = {.out = top_hosts(2), .in = top_hosts(3)};
  const Listing<EdgeTotals> edges = ListEdges(view, {}, {}, page);
  for (const EdgeTotals& edge : edges.rows()) {
    leaders.edges.push_back({.src = view.AddressOf(edge.src).ToString(),
                             .dst = view.AddressOf(edge.dst).ToString(),
                             .bytes = edge.traffic.bytes});
  }
  return view.budget().shortfall() ? Leaders() : leaders;
}

}  // namespace hostgraph
