#pragma once

#include <span>
#include <vector>

#include "core/query/edges.h"
#include "core/query/hosts.h"
#include "core/query/services.h"
#include "core/query/zones.h"

namespace hostgraph {

struct Overview {
  Listing<HostRow> hosts;
  Listing<EdgeTotals> edges;
  Listing<ServiceUse> services;
  std::vector<ZoneTotals> zones;
};

// From one reading, where the view can. Services and zones count a call's replies even if the
// filter takes only calls. `networks` are those of the settings.
Overview MakeOverview(GraphView& view, const Filter& filter, HostSort sort,
                      std::span<const Network> networks, Page page);

}  // namespace hostgraph
