#include "core/query/hosts.h"

namespace hostgraph {

uint64_t SortKey(const HostTotals& totals, HostSort sort) {
  switch (sort) {
    case HostSort::kOutBytes:
      return totals.out.traffic.bytes;
    case HostSort::kInBytes:
      return totals.in.traffic.bytes;
    case HostSort::kOutPeers:
      return totals.out.peers;
    case HostSort::kInPeers:
      return totals.in.peers;
    case HostSort::kBytes:
      break;
  }
  return totals.out.traffic.bytes + totals.in.traffic.bytes;
}

Listing<HostRow> ListHosts(GraphView& view, const Filter& filter, HostSort sort,
                           const HostSet& within, Page page) {
  auto ranking = RankBy<HostRow>(page, view.memory(), [&](const HostRow& a, const HostRow& b) {
    const uint64_t a_key = SortKey(a.totals, sort);
    const uint64_t b_key = SortKey(b.totals, sort);
    return a_key != b_key ? a_key > b_key : view.AddressOf(a.host) < view.AddressOf(b.host);
  });
  view.ForEachHost(filter, [&](HostId host, const HostTotals& totals) {
    if (within.IsEverything() || within.Contains(view.AddressOf(host))) {
      ranking.Add({.host = host, .totals = totals});
    }
  });
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
