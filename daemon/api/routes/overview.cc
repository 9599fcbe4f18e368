#include "core/query/overview.h"

#include <vector>

#include "daemon/api/routes/handlers.h"
#include "daemon/api/routes/rows.h"

namespace hostgraph {
namespace {

json::object ZoneJson(const ZoneTotals& totals) {
  json::array heaviest;
  for (const Service service : totals.heaviest) heaviest.push_back(JsonOf(service));
  json::object fields =
      With({{"zone", NamesOf(totals.zone).at(static_cast<size_t>(totals.zone))}}, totals.traffic);
  fields["services"] = totals.services;
  fields["heaviest"] = std::move(heaviest);
  return fields;
}

}  // namespace

Question AskOverview(const GraphRequest& request) {
  const HostSort sort = ReadHostSort(request);
  // The call keeps its settings for as long as the question lives.
  const std::span<const Network> networks = request.settings.networks;
  return {.exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    const Filter& filter = scope.filter;
    const Overview overview = MakeOverview(view, filter, sort, networks, scope.page);
    answer.SetListing("hosts", overview.hosts,
                      [&](const HostRow& row) { return HostJson(view, row, filter); });
    answer.SetListing("edges", overview.edges,
                      [&](const EdgeTotals& edge) { return EdgeJson(view, edge, filter); });
    answer.SetListing("services", overview.services, ServiceUseJson);
    answer.SetArray("zones", overview.zones, ZoneJson);
  }};
}

}  // namespace hostgraph
