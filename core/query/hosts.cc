#include "core/query/hosts.h"

#include "core/query/ranker.h"
#include "core/query/scan.h"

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

bool HostRanking::LargestFirst::operator()(const HostRow& a, const HostRow& b) const {
  const uint64_t a_key = SortKey(a.totals, sort);
  const uint64_t b_key = SortKey(b.totals, sort);
  return a_key != b_key ? a_key > b_key : view->AddressOf(a.host) < view->AddressOf(b.host);
}

void HostRanking::Add(const HostRow& row) {
  ranking_.Add(row, [&](HostRow& kept) { kept.host = view_.Keep(kept.host); });
}

Listing<HostRow> ListHosts(GraphView& view, const Filter& filter, HostSort sort,
                           const HostSet& within, Page page) {
  if (Ranker* ranker = view.ranker()) {
    if (auto listing = ranker->Hosts(filter, sort, within, page)) return *std::move(listing);
  }
  HostRanking ranking(view, sort, page);
  const auto offer = [&](const HostRow& row) {
    if (within.IsEverything() || within.Contains(view.AddressOf(row.host))) ranking.Add(row);
  };
  if (!view.ScanAll({.filter = filter, .hosts = offer})) {
    view.ForEachHost(filter, [&](HostId host, const HostTotals& totals) {
      offer({.host = host, .totals = totals});
    });
  }
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
