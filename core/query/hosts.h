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

// Largest first; equals by address.
Listing<HostRow> ListHosts(GraphView& view, const Filter& filter, HostSort sort,
                           const HostSet& within, Page page);

}  // namespace hostgraph
