#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/model/address.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// One line for each thing that is known.
std::string DescribeHostFacts(const json::value& answer) {
  const json::value* about = answer.as_object().if_contains("about");
  const json::value* facts =
      about == nullptr ? nullptr : about->as_object().if_contains(answer.at("host").as_string());
  if (facts == nullptr) return "";
  std::string lines;
  for (const std::string_view field :
       {"network", "mac", "vendor", "asn", "organization", "country"}) {
    const json::value* value = facts->as_object().if_contains(field);
    if (value == nullptr || value->is_null()) continue;
    lines += fmt::format("{:<14}{}\n", field,
                         value->is_string() ? AsText(*value) : std::to_string(AsNumber(*value)));
  }
  return lines;
}

FormattedAnswer FormatHostTotals(const json::value& answer) {
  FormattedAnswer formatted{
      .summary = fmt::format("{}{}\n{}\n", HostWithName(answer, answer.at("host")),
                             DescribeWhenSeen(answer), DescribeHostFacts(answer)),
      .table = {.columns = WithTrafficColumns({TextColumn("direction")}), .rows = {}}};
  formatted.table.columns.insert(formatted.table.columns.end(),
                                 {CountColumn("peers"), CountColumn("connections")});
  for (const char* direction : {"out", "in"}) {
    formatted.table.rows.emplace_back(answer.at(direction)).as_object()["direction"] = direction;
  }
  return formatted;
}

// A list to show under the totals.
struct HostDetail {
  std::string_view title;
  ApiRequest request;
  Columns columns;
};

// The services on which it got through, or was got through to, unless other outcomes are asked for.
HostDetail ServicesAs(std::string_view role, const std::string& host, const std::string& path,
                      ArgumentValues values) {
  const bool is_server = role == "server";
  const std::string_view title = is_server ? "Services that it offers" : "Services that it uses";
  Columns columns = WithConnectionsColumn(WithTrafficColumns({ServiceColumn()}));
  values.Take("connected");
  if (!values.Has("outcome")) values.Set("outcome", {"answered,unknown"});
  // A name from an edge list could be taken for a set of hosts, so it goes into a path.
  if (!Address::TryParse(host)) {
    values.Set("direction", {is_server ? "in" : "out"});
    values.Set("initiated", {"true"});
    return {.title = title,
            .request = {.target = BuildTarget(path + "/services", values)},
            .columns = std::move(columns)};
  }
  values.Set(role, {host});
  values.Set("called", {"true"});
  columns.push_back(CountColumn(is_server ? "clients" : "servers"));
  return {.title = title,
          .request = {.target = BuildTarget("/v1/services", values)},
          .columns = std::move(columns)};
}

HostDetail PeersIn(const std::string& direction, const std::string& path, ArgumentValues values) {
  values.Set("direction", {direction});
  return {.title = direction == "out" ? "Sent to" : "Received from",
          .request = {.target = BuildTarget(path + "/peers", values), .shows_names = true},
          .columns = WithConnectionsColumn(WithTrafficColumns({HostColumn("host")}))};
}

ClientResult<> AddHostDetails(const std::vector<HostDetail>& details, DaemonClient& client,
                              FormattedAnswer& formatted) {
  for (const HostDetail& detail : details) {
    const auto answer = client.Ask(detail.request);
    // An older daemon lacks some of the routes.
    if (!answer && answer.error().http_status == 404) continue;
    if (!answer) return tl::unexpected(answer.error());
    std::string title = TitleOfPage(detail.title, *answer);
    if (answer->as_object().contains("incomplete_because")) title += " (incomplete)";
    formatted.sections.push_back(
        {.title = std::move(title), .table = FormatItems(*answer, detail.columns).table});
  }
  return {};
}

Result<ApiRequest> BuildHostRequest(ArgumentValues& values) {
  const std::string host = values.Get("host").value_or("");
  const std::string path = "/v1/hosts" + TakePathSegment(values, "host");
  const std::string limit = values.Take("limit").value_or("5");
  ApiRequest request = RequestWithNames(path, values, FormatHostTotals);
  if (values.Get("tier") == "summary") return request;  // It has no lists.

  values.Set("limit", {limit});
  const std::vector<HostDetail> details{
      {.title = "Names",
       .request = {.target = BuildTarget(path + "/names",
                                         values.Only({"from", "to", "tier", "sensor", "limit"}))},
       .columns = WithTimeColumns({TextColumn("name"), TextColumn("source")})},
      ServicesAs("server", host, path, values),
      ServicesAs("client", host, path, values),
      PeersIn("out", path, values),
      PeersIn("in", path, values)};
  request.add_details = [details](DaemonClient& client, FormattedAnswer& formatted) {
    return AddHostDetails(details, client, formatted);
  };
  return request;
}

}  // namespace

QueryCommand HostCommand() {
  return {
      .name = "host",
      .summary = "Show one host's totals, names, services and top peers",
      .examples = {"host 10.1.0.23 --from -1h", "host laptop-7 -n 20"},
      .arguments = WithScopeOptions(
          {kHostArgument, {"limit", "-n,--limit", "COUNT", "Rows in each list; by default, 5"}}),
      .build_request = BuildHostRequest};
}

}  // namespace hostgraph::cli
