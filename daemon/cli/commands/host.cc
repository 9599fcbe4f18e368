#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatHostTotals(const json::value& answer) {
  FormattedAnswer formatted{
      .summary = AsText(answer.at("host")) + DescribeWhenSeen(answer) + "\n\n",
      .table = {.columns = WithTrafficColumns({TextColumn("direction")}), .rows = {}}};
  formatted.table.columns.insert(formatted.table.columns.end(),
                                 {CountColumn("peers"), CountColumn("connections")});
  for (const char* direction : {"out", "in"}) {
    formatted.table.rows.emplace_back(answer.at(direction)).as_object()["direction"] = direction;
  }
  return formatted;
}

Result<ApiRequest> BuildHostRequest(ArgumentValues& values) {
  const std::string path = "/v1/hosts" + TakePathSegment(values, "host");
  return ApiRequest{.target = BuildTarget(path, values), .format = FormatHostTotals};
}

}  // namespace

QueryCommand HostCommand() {
  return {.name = "host",
          .summary = "Show one host's totals",
          .examples = {"host 10.1.0.23 --from -1h"},
          .arguments = WithScopeOptions({kHostArgument}),
          .build_request = BuildHostRequest};
}

}  // namespace hostgraph::cli
