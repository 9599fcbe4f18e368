#include "core/query/hosts.h"

#include <array>

#include "core/query/edges.h"
#include "daemon/api/routes/handlers.h"

namespace hostgraph {
namespace {

json::object HostJson(const std::string& host, const HostTotals& totals, const Seen& seen) {
  const auto side = [](const HostSide& own) {
    json::object fields = With({}, own.traffic);
    fields["peers"] = own.peers;
    return fields;
  };
  return With({{"host", host}, {"out", side(totals.out)}, {"in", side(totals.in)}}, seen);
}

}  // namespace

Question AskHosts(const GraphRequest& request) {
  constexpr auto kSorts =
      std::to_array<std::string_view>({"bytes", "out_bytes", "in_bytes", "out_peers", "in_peers"});
  const auto sort = static_cast<HostSort>(request.parameters.Choice("sort", kSorts).value_or(0));
  const HostSet within = request.ReadHosts("within");
  return {.exact =
              [=](GraphView& view, const Scope& scope, Answer& answer) {
                answer.SetListing(ListHosts(view, scope.filter, sort, within, scope.page),
                                  [&](const HostRow& row) {
                                    return HostJson(view.AddressOf(row.host).ToString(), row.totals,
                                                    WhenHostSeen(view, row.host, scope.filter));
                                  });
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
