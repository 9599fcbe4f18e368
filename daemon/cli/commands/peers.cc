#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatPeers(const json::value& answer) {
  return FormatItems(
      answer, WithConnectionsColumn(WithTimeColumns(WithTrafficColumns({HostColumn("host")}))));
}

Result<ApiRequest> BuildPeersRequest(ArgumentValues& values) {
  const std::string path = "/v1/hosts" + TakePathSegment(values, "host") + "/peers";
  return RequestWithNames(path, values, FormatPeers);
}

}  // namespace

QueryCommand PeersCommand() {
  return {.name = "peers",
          .summary = "List whom a host talked to",
          .examples = {"peers 10.1.0.23 --connected",
                       "peers 10.1.0.23 --initiated --outcome refused,unanswered",
                       "peers 203.0.113.66 --direction in"},
          .arguments = WithScopeOptions(WithPageOptions(
              {kHostArgument, {"direction", "--direction", "out|in", "By default, out"}})),
          .build_request = BuildPeersRequest};
}

}  // namespace hostgraph::cli
