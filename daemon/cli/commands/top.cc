#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/tables/list_columns.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatTopHosts(const json::value& answer) {
  return FormatItems(answer, ColumnsOfHosts());
}

FormattedAnswer FormatTopEdges(const json::value& answer) {
  return FormatItems(answer, ColumnsOfEdges());
}

Result<ApiRequest> BuildTopRequest(ArgumentValues& values) {
  const std::string what = values.Take("what").value_or("hosts");
  if (what != "hosts" && what != "edges") return Fail("{} is not hosts or edges", Quoted(what));
  if (!values.Has("limit")) values.Set("limit", {"20"});
  return RequestWithNames("/v1/" + what, values, what == "hosts" ? FormatTopHosts : FormatTopEdges);
}

}  // namespace

QueryCommand TopCommand() {
  return {.name = "top",
          .summary = "List the busiest hosts or edges",
          .examples = {"top -r monday.pcap", "top --sort out_peers --within local",
                       "top edges --from -15m --service smb"},
          .arguments = WithScopeOptions(
              WithPageOptions({{"what", "what", "hosts|edges", "By default, hosts"},
                               kHostSortOption,
                               SetOfHosts({"within", "--within", "HOSTS", "Only these hosts"}),
                               kSrcOption,
                               kDstOption})),
          .build_request = BuildTopRequest};
}

}  // namespace hostgraph::cli
