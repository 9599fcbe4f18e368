#pragma once

#include <string>

#include "core/query/hosts.h"
#include "core/query/services.h"
#include "daemon/api/calls/question.h"

namespace hostgraph {

// What /v1/overview shares with the routes that have one of its lists each.

HostSort ReadHostSort(const GraphRequest& request);

json::object HostJson(const std::string& host, const HostTotals& totals, const Seen& seen);
json::object HostJson(GraphView& view, const HostRow& row, const Filter& filter);
json::object EdgeJson(GraphView& view, const EdgeTotals& edge, const Filter& filter);
json::object ServiceUseJson(const ServiceUse& use);

}  // namespace hostgraph
