#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatTopHosts(const json::value& answer) {
  Columns columns = WithTimeColumns({TextColumn("host"),
                                     {"out_bytes", "/out/bytes", TextTable::Kind::kBytes},
                                     {"in_bytes", "/in/bytes", TextTable::Kind::kBytes},
                                     {"out_peers", "/out/peers", TextTable::Kind::kCount},
                                     {"in_peers", "/in/peers", TextTable::Kind::kCount}});
  columns.insert(columns.end(), {{"out_connections", "/out/connections", TextTable::Kind::kCount},
                                 {"in_connections", "/in/connections", TextTable::Kind::kCount}});
  return FormatItems(answer, columns);
}

FormattedAnswer FormatTopEdges(const json::value& answer) {
  return FormatItems(answer, WithConnectionsColumn(WithTimeColumns(
                                 WithTrafficColumns({TextColumn("src"), TextColumn("dst")}))));
}

Result<ApiRequest> BuildTopRequest(ArgumentValues& values) {
  const std::string what = values.Take("what").value_or("hosts");
  if (what != "hosts" && what != "edges") return Fail("{} is not hosts or edges", Quoted(what));
  if (!values.Has("limit")) values.Set("limit", {"20"});
  return ApiRequest{.target = BuildTarget("/v1/" + what, values),
                    .format = what == "hosts" ? FormatTopHosts : FormatTopEdges};
}

}  // namespace

QueryCommand TopCommand() {
  return {
      .name = "top",
      .summary = "List the busiest hosts or edges",
      .examples = {"top -r monday.pcap", "top --sort out_peers --within 10.1.0.0/16",
                   "top edges --from -15m --service tcp/445"},
      .arguments = WithScopeOptions(WithPageOptions(
          {{"what", "what", "hosts|edges", "By default, hosts"},
           {"sort", "--sort", "KEY", "Of hosts: bytes, out_bytes, in_bytes, out_peers or in_peers"},
           {"within", "--within", "PREFIX", "Only hosts in here"},
           kSrcOption,
           kDstOption})),
      .build_request = BuildTopRequest};
}

}  // namespace hostgraph::cli
