#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/tables/list_columns.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

constexpr size_t kServicesOfAZone = 3;

std::string MainServicesOf(const json::value& zone) {
  std::vector<std::string> names;
  for (const json::value& each : zone.at("heaviest").as_array()) {
    std::string name = AsText(each.at(each.at("name").is_null() ? "service" : "name"));
    if (names.size() < kServicesOfAZone && std::ranges::count(names, name) == 0)
      names.push_back(std::move(name));
  }
  return fmt::to_string(fmt::join(names, ", "));
}

TextTable TableOfZones(const json::value& answer) {
  Columns columns = WithConnectionsColumn(WithTrafficColumns({TextColumn("zone")}));
  columns.insert(columns.end(), {CountColumn("services").Spare(1), ProseColumn("main_services")});
  json::array rows;
  for (const json::value& zone : answer.at("zones").as_array()) {
    if (AsNumber(zone.at("services")) == 0) continue;
    rows.emplace_back(zone).as_object()["main_services"] = MainServicesOf(zone);
  }
  return TableOf(answer, std::move(columns), std::move(rows));
}

FormattedAnswer FormatOverview(const json::value& answer) {
  const auto section = [&](std::string_view title, std::string_view field, Columns columns) {
    const json::value& list = answer.at(field);
    return FormattedAnswer::Section{
        .title = TitleOfPage(title, list),
        .table = TableOf(answer, std::move(columns), list.at("items").as_array())};
  };
  FormattedAnswer formatted{.table = TableOfZones(answer),
                            .sections = {section("Services", "services", ColumnsOfServices()),
                                         section("Top hosts", "hosts", ColumnsOfHosts()),
                                         section("Top edges", "edges", ColumnsOfEdges())}};
  // The hosts of an edge list are in no zone.
  if (AsNumber(answer.at_pointer("/edges/total")) > 0)
    formatted.if_empty = "No traffic between addresses.\n";
  return formatted;
}

Result<ApiRequest> BuildOverviewRequest(ArgumentValues& values) {
  if (!values.Has("limit")) values.Set("limit", {"5"});
  return RequestWithNames("/v1/overview", values, FormatOverview);
}

}  // namespace

QueryCommand OverviewCommand() {
  return {
      .name = "overview",
      .summary = "Show where traffic goes, and the busiest services, hosts and edges",
      .examples = {"overview -r monday.pcap", "overview --from -7d -n 10"},
      .arguments = WithScopeOptions(
          {kHostSortOption, {"limit", "-n,--limit", "COUNT", "Rows in each list; by default, 5"}}),
      .build_request = BuildOverviewRequest};
}

}  // namespace hostgraph::cli
