#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

void AddNetworkRows(const json::value& networks, std::string_view origin, json::array& rows) {
  for (const json::value& network : networks.as_array()) {
    for (const json::value& prefix : network.at("prefixes").as_array())
      rows.emplace_back(
          json::object{{"network", network.at("name")}, {"prefix", prefix}, {"origin", origin}});
  }
}

FormattedAnswer FormatNetworks(const json::value& answer) {
  FormattedAnswer formatted{
      .table = {.columns = {TextColumn("network"), TextColumn("prefix"), TextColumn("origin")},
                .rows = {}},
      .if_empty = "No networks.\n"};
  AddNetworkRows(answer.at("items"), "settings", formatted.table.rows);
  // A daemon of release 0.2.0 has none.
  if (const json::value* built_in = answer.as_object().if_contains("built_in"))
    AddNetworkRows(*built_in, "built in", formatted.table.rows);
  return formatted;
}

Result<ApiRequest> BuildNetworksRequest(ArgumentValues& values) {
  return ApiRequest{.target = BuildTarget("/v1/networks", values), .format = FormatNetworks};
}

}  // namespace

QueryCommand NetworksCommand() {
  return {.name = "networks",
          .summary = "List the networks that a set of hosts can name, besides internet",
          .examples = {"networks"},
          .arguments = {},
          .build_request = BuildNetworksRequest};
}

}  // namespace hostgraph::cli
