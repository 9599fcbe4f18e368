#pragma once

#include "core/model/host_set.h"
#include "core/query/graph_view.h"
#include "core/query/listing.h"

namespace hostgraph {

enum class HostSort : uint8_t { kBytes, kOutBytes, kInBytes, kOutPeers, kInPeers };

struct HostRow {
  HostId host = 0;
  HostTotals totals;
  TimeRange span = kNoTime;  // As an edge's.
};

using HostRowVisitor = absl::FunctionRef<void(const HostRow&)>;

uint64_t SortKey(const HostTotals& totals, HostSort sort);

// Makes a page of hosts that come in any order: largest first, and equals by address.
class HostRanking {
 public:
  HostRanking(GraphView& view, HostSort sort, Page page)
      : view_(view), ranking_(page, view.memory(), {.view = &view, .sort = sort}) {}

  void Add(const HostRow& row);
  Listing<HostRow> Finish() && { return std::move(ranking_).Finish(); }

 private:
  struct LargestFirst {
    bool operator()(const HostRow& a, const HostRow& b) const;
    const GraphView* view;
    HostSort sort;
  };

  GraphView& view_;
  Ranking<HostRow, LargestFirst> ranking_;
};

// In a HostRanking's order.
Listing<HostRow> ListHosts(GraphView& view, const Filter& filter, HostSort sort,
                           const HostSet& within, Page page);

}  // namespace hostgraph
