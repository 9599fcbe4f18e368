#include <string>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatTriangles(const json::value& answer) {
  constexpr auto kHost = TextTable::Kind::kHost;
  FormattedAnswer formatted = FormatItems(
      answer,
      {{"host", "/hosts/0", kHost}, {"second", "/hosts/1", kHost}, {"third", "/hosts/2", kHost}});
  formatted.if_empty = "No triangles.\n";
  return formatted;
}

Result<ApiRequest> BuildTrianglesRequest(ArgumentValues& values) {
  const std::string path = "/v1/hosts" + TakePathSegment(values, "host") + "/triangles";
  return RequestWithNames(path, values, FormatTriangles);
}

}  // namespace

QueryCommand TrianglesCommand() {
  return {.name = "triangles",
          .summary = "List the cycles of three hosts that lead back to a host",
          .examples = {"triangles 10.1.0.23 --connected"},
          .arguments = WithScopeOptions(WithPageOptions({kHostArgument})),
          .build_request = BuildTrianglesRequest};
}

}  // namespace hostgraph::cli
