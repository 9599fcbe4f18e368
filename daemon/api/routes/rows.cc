#include "daemon/api/routes/rows.h"

#include <array>

namespace hostgraph {

HostSort ReadHostSort(const GraphRequest& request) {
  constexpr auto kSorts =
      std::to_array<std::string_view>({"bytes", "out_bytes", "in_bytes", "out_peers", "in_peers"});
  return static_cast<HostSort>(request.parameters.Choice("sort", kSorts).value_or(0));
}

json::object HostJson(const std::string& host, const HostTotals& totals, const Seen& seen) {
  const auto side = [](const HostSide& own) {
    json::object fields = With({}, own.traffic);
    fields["peers"] = own.peers;
    return fields;
  };
  return With({{"host", host}, {"out", side(totals.out)}, {"in", side(totals.in)}}, seen);
}

json::object HostJson(GraphView& view, const HostRow& row, const Filter& filter) {
  return HostJson(view.AddressOf(row.host).ToString(), row.totals,
                  row.span.empty() ? WhenHostSeen(view, row.host, filter) : Seen::In(row.span));
}

json::object EdgeJson(GraphView& view, const EdgeTotals& edge, const Filter& filter) {
  const json::object names{{"src", JsonOf(view, edge.src)}, {"dst", JsonOf(view, edge.dst)}};
  return With(With(names, edge.traffic), WhenEdgeSeen(view, edge, filter));
}

json::object ServiceUseJson(const ServiceUse& use) {
  json::object fields = With(JsonOf(use.service), use.traffic);
  fields["clients"] = use.clients;
  fields["servers"] = use.servers;
  return fields;
}

}  // namespace hostgraph
