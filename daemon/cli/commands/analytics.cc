#include <fmt/format.h>

#include <string>
#include <vector>

#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatScores(const json::value& answer) {
  return FormatItems(answer, {HostColumn("host"), {"score", "/score", TextTable::Kind::kScore}});
}

FormattedAnswer FormatComponents(const json::value& answer) {
  FormattedAnswer formatted =
      FormatItems(answer, {CountColumn("size"),
                           TextTable::Column{"hosts", "/named", TextTable::Kind::kProse}.TextOnly(),
                           TextColumn("hosts").CsvOnly()});
  for (json::value& component : formatted.table.rows) {
    std::vector<std::string> hosts;
    std::vector<std::string> named;
    for (const json::value& host : component.at("hosts").as_array()) {
      hosts.push_back(AsText(host));
      named.push_back(HostWithName(answer, host));
    }
    if (hosts.size() < AsNumber(component.at("size"))) named.emplace_back("…");
    component.as_object()["hosts"] = fmt::to_string(fmt::join(hosts, " "));
    component.as_object()["named"] = fmt::to_string(fmt::join(named, ", "));
  }
  return formatted;
}

FormattedAnswer FormatTriangleCount(const json::value& answer) {
  return {.table = TableOf(answer, {{"triangles", "/count", TextTable::Kind::kCount}},
                           json::array(1, answer))};
}

Result<ApiRequest> BuildAnalyticsRequest(ArgumentValues& values) {
  const std::string kind = values.Take("kind").value_or("");
  if (kind != "pagerank" && kind != "betweenness" && kind != "components" && kind != "triangles")
    return Fail("{} is not pagerank, betweenness, components or triangles", Quoted(kind));
  if (values.Has("iterations") && kind != "pagerank") return Fail("--iterations is for pagerank");
  if (values.Has("source") && kind != "betweenness") return Fail("--source is for betweenness");
  const std::string path = "/v1/analytics/" + kind;
  if (kind == "triangles")
    return ApiRequest{.target = BuildTarget(path, values), .format = FormatTriangleCount};
  if (!values.Has("limit")) values.Set("limit", {"20"});
  return RequestWithNames(path, values, kind == "components" ? FormatComponents : FormatScores);
}

}  // namespace

QueryCommand AnalyticsCommand() {
  return {
      .name = "analytics",
      .summary = "Rank hosts by their place in the graph, or find its parts",
      .examples = {"analytics pagerank --connected", "analytics betweenness --service ssh",
                   "analytics components -r monday.pcap"},
      .arguments = WithScopeOptions(WithPageOptions(
          {RequiredPositional("kind", "KIND", "pagerank, betweenness, components or triangles"),
           {"iterations", "--iterations", "COUNT", "Of pagerank; by default, until it settles"},
           OneHost({"source", "--source", "HOST", "For betweenness, only the paths from here"})})),
      .build_request = BuildAnalyticsRequest};
}

}  // namespace hostgraph::cli
