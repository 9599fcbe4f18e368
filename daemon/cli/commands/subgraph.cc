#include <boost/json/serialize.hpp>

#include "daemon/cli/client/edge_pairs.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatSubgraph(const json::value& answer) {
  return {.table = TableOf(answer, WithConnectionsColumn(WithTrafficColumns({})),
                           json::array(1, answer))};
}

Result<ApiRequest> BuildSubgraphRequest(ArgumentValues& values) {
  const auto body = TakeEdgePairs(values);
  if (!body) return tl::unexpected(body.error());
  return ApiRequest{.target = BuildTarget("/v1/subgraph", values),
                    .body = json::serialize(*body),
                    .format = FormatSubgraph};
}

}  // namespace

QueryCommand SubgraphCommand() {
  return {.name = "subgraph",
          .summary = "Sum the traffic of several edges",
          .examples = {"subgraph 10.1.0.23 10.2.0.5  10.2.0.5 10.1.0.23"},
          .arguments = WithScopeOptions({kEdgePairsArgument}),
          .build_request = BuildSubgraphRequest};
}

}  // namespace hostgraph::cli
