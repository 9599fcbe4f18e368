#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatTopHosts(const json::value& answer) {
  using Column = TextTable::Column;
  using enum TextTable::Kind;
  Columns columns = WithTimeColumns({HostColumn("host"),
                                     {"out_bytes", "/out/bytes", kBytes},
                                     {"in_bytes", "/in/bytes", kBytes},
                                     Column{"out_peers", "/out/peers", kCount}.Spare(5),
                                     Column{"in_peers", "/in/peers", kCount}.Spare(5)});
  columns.insert(columns.end(), {Column{"out_connections", "/out/connections", kCount}.Spare(2),
                                 Column{"in_connections", "/in/connections", kCount}.Spare(2)});
  return FormatItems(answer, columns);
}

FormattedAnswer FormatTopEdges(const json::value& answer) {
  return FormatItems(answer, WithConnectionsColumn(WithTimeColumns(
                                 WithTrafficColumns({HostColumn("src"), HostColumn("dst")}))));
}

Result<ApiRequest> BuildTopRequest(ArgumentValues& values) {
  const std::string what = values.Take("what").value_or("hosts");
  if (what != "hosts" && what != "edges") return Fail("{} is not hosts or edges", Quoted(what));
  if (!values.Has("limit")) values.Set("limit", {"20"});
  return RequestWithNames("/v1/" + what, values, what == "hosts" ? FormatTopHosts : FormatTopEdges);
}

}  // namespace

QueryCommand TopCommand() {
  return {
      .name = "top",
      .summary = "List the busiest hosts or edges",
      .examples = {"top -r monday.pcap", "top --sort out_peers --within local",
                   "top edges --from -15m --service smb"},
      .arguments = WithScopeOptions(WithPageOptions(
          {{"what", "what", "hosts|edges", "By default, hosts"},
           {"sort", "--sort", "KEY", "Of hosts: bytes, out_bytes, in_bytes, out_peers or in_peers"},
           SetOfHosts({"within", "--within", "HOSTS", "Only these hosts"}),
           kSrcOption,
           kDstOption})),
      .build_request = BuildTopRequest};
}

}  // namespace hostgraph::cli
