#include "daemon/cli/client/path_columns.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatReachPath(const json::value& answer) {
  const json::value& reachable = answer.at("reachable");
  FormattedAnswer formatted{
      .table = {.columns = PathColumns(), .rows = answer.at("path").as_array()},
      .if_empty = "Cannot tell whether there is a path.\n"};
  if (reachable.is_bool())
    formatted.if_empty = reachable.get_bool() ? "Reachable.\n" : "No path.\n";
  return formatted;
}

FormattedAnswer FormatReachableHosts(const json::value& answer) {
  const json::array& hosts = answer.at("items").as_array();
  return {.table = {.columns = ReachableHostColumns(hosts), .rows = hosts},
          .if_empty = "No other host.\n"};
}

Result<ApiRequest> BuildReachRequest(ArgumentValues& values) {
  if (values.Has("dst")) {
    if (values.Has("direction")) return Fail("--direction is for reach without a target");
    return ApiRequest{.target = BuildTarget("/v1/reach", values), .format = FormatReachPath};
  }
  const std::string path = "/v1/hosts" + TakePathSegment(values, "src") + "/reachable";
  return ApiRequest{.target = BuildTarget(path, values), .format = FormatReachableHosts};
}

}  // namespace

QueryCommand ReachCommand() {
  return {
      .name = "reach",
      .summary = "Find a path, or all that a host could have reached",
      .examples = {"reach 10.1.0.23 10.3.0.10 --ordered --initiated -r office.pcap",
                   "reach 10.1.0.23 --ordered --initiated --from 2024-05-06T09:14:00Z"},
      .arguments = WithScopeOptions(WithPageOptions(
          {RequiredPositional("src", "HOST", "Where to start"),
           {"dst", "dst", "HOST", "The target; without it, every host"},
           kOrderedFlag,
           {"max_hops", "--max-hops", "COUNT", "No longer paths"},
           {"direction", "--direction", "out|in", "'in' lists who could have reached the host"}})),
      .build_request = BuildReachRequest};
}

}  // namespace hostgraph::cli
