#include <boost/json/serialize.hpp>

#include "daemon/cli/client/edge_pairs.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatPeriods(const json::value& answer) {
  FormattedAnswer formatted = FormatItems(answer, {TimeColumn("from"), TimeColumn("to")});
  formatted.if_empty = "Never all at once.\n";
  return formatted;
}

Result<ApiRequest> BuildPeriodsRequest(ArgumentValues& values) {
  auto body = TakeEdgePairs(values);
  if (!body) return tl::unexpected(body.error());
  if (const auto hold = values.Take("hold")) (*body)["hold"] = *hold;
  return ApiRequest{.target = BuildTarget("/v1/periods", values),
                    .body = json::serialize(*body),
                    .format = FormatPeriods};
}

}  // namespace

QueryCommand PeriodsCommand() {
  return {.name = "periods",
          .summary = "List when several edges were all active",
          .examples = {"periods 10.3.0.10 10.2.0.30  10.2.0.30 203.0.113.66 --hold 2m"},
          .arguments = WithScopeOptions(
              WithPageOptions({kEdgePairsArgument,
                               {"hold", "--hold", "DURATION",
                                "How long traffic keeps an edge active; by default, one tick"}})),
          .build_request = BuildPeriodsRequest};
}

}  // namespace hostgraph::cli
