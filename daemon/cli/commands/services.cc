#include <string>

#include "daemon/cli/client/conversation_request.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/tables/list_columns.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatServicesInUse(const json::value& answer) {
  return FormatItems(answer, ColumnsOfServices());
}

FormattedAnswer FormatServicesOfHost(const json::value& answer) {
  return FormatItems(answer, WithConnectionsColumn(WithTrafficColumns({ServiceColumn()})));
}

Result<ApiRequest> BuildServicesRequest(ArgumentValues& values) {
  if (!values.Has("of")) {
    if (values.Has("direction")) return Fail("--direction is for the services of one HOST");
    KeepRepliesOfConnected(values);
    return ApiRequest{.target = BuildTarget("/v1/services", values), .format = FormatServicesInUse};
  }
  if (values.Has("client") || values.Has("server") || values.Has("host"))
    return Fail("give either one HOST, or --client, --server and --host");
  const std::string path = "/v1/hosts" + TakePathSegment(values, "of") + "/services";
  return ApiRequest{.target = BuildTarget(path, values), .format = FormatServicesOfHost};
}

}  // namespace

QueryCommand ServicesCommand() {
  return {.name = "services",
          .summary = "List the services in use",
          .examples = {"services -r monday.pcap", "services --server local --connected",
                       "services 10.2.0.5 --direction in --connected"},
          .arguments = WithConversationOptions(
              {OneHost({"of", "of", "HOST",
                        "Only what this host sent or received; with --connected, the services that "
                        "it uses or offers"}),
               {"direction", "--direction", "out|in", "For a HOST; by default, out"}}),
          .build_request = BuildServicesRequest};
}

}  // namespace hostgraph::cli
