#include "core/query/hosts.h"

#include "core/query/edges.h"
#include "daemon/api/routes/handlers.h"
#include "daemon/api/routes/rows.h"

namespace hostgraph {

Question AskHosts(const GraphRequest& request) {
  const HostSort sort = ReadHostSort(request);
  const HostSet within = request.ReadHosts("within");
  return {.exact =
              [=](GraphView& view, const Scope& scope, Answer& answer) {
                answer.SetListing(
                    ListHosts(view, scope.filter, sort, within, scope.page),
                    [&](const HostRow& row) { return HostJson(view, row, scope.filter); });
              },
          .confinement = {.hosts = within}};
}

Question AskHost(const GraphRequest& request) {
  const Address host = request.PathHost(0);
  const std::string name = request.PathHostName(0);
  const auto exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    const auto id = view.Find(host);
    answer.SetAll(
        id ? HostJson(name, view.TotalsOf(*id, scope.filter), WhenHostSeen(view, *id, scope.filter))
           : HostJson(name, {}, {}));
  };
  const auto estimated = [=](const Estimates& estimates, Answer& answer) {
    answer.Set("host", json::value(name));
    answer.Set("out", With({}, estimates.OfHost(host, Direction::kOut)));
    answer.Set("in", With({}, estimates.OfHost(host, Direction::kIn)));
  };
  return {.exact = exact, .estimated = estimated};
}

Question AskPeers(const GraphRequest& request) {
  const Direction direction = request.ReadDirection();
  const auto selection = EdgeSelection::Of(request.PathHost(0), direction);
  return {.exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    answer.SetListing(
        ListEdges(view, scope.filter, selection, scope.page), [&](const EdgeTotals& edge) {
          return With(With({{"host", JsonOf(view, edge.peer(direction))}}, edge.traffic),
                      WhenEdgeSeen(view, edge, scope.filter));
        });
  }};
}

Question AskHostServices(const GraphRequest& request) {
  const Address host = request.PathHost(0);
  const Direction direction = request.ReadDirection();
  return {.exact = [=](GraphView& view, const Scope& scope, Answer& answer) {
    Listing<ServiceTotals> listing(scope.page, view.memory());
    if (const auto id = view.Find(host)) {
      for (const auto& row : ServicesOf(view, scope.filter, Ends::Of(*id, direction)))
        listing.Append(row);
    }
    answer.SetListing(listing, [](const ServiceTotals& row) { return JsonOf(row); });
  }};
}

}  // namespace hostgraph
