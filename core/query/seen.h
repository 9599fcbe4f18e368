#pragma once

#include <optional>

#include "core/query/graph_view.h"

namespace hostgraph {

// The tick of the first matching record in `order`.
std::optional<Time> FirstTick(GraphView& view, Ends ends, const Filter& filter, Order order);

Seen WhenSeen(GraphView& view, Ends ends, const Filter& filter);

Seen WhenEdgeSeen(GraphView& view, const EdgeTotals& edge, const Filter& filter);

// As a source or as a destination.
Seen WhenHostSeen(GraphView& view, HostId host, const Filter& filter);

}  // namespace hostgraph
