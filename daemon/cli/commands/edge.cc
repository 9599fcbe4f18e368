#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>
#include <cstdint>
#include <string>

#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// The API lists all services of an edge, so `limit` applies here.
FormattedAnswer FormatEdgeTraffic(const json::value& answer, uint64_t limit) {
  const json::value* services = answer.as_object().if_contains("services");
  const json::value* sensors = answer.as_object().if_contains("sensors");
  const TextTable by_sensor{
      .columns = WithConnectionsColumn(WithTrafficColumns({TextColumn("sensor")})),
      .rows = sensors != nullptr ? sensors->as_array() : json::array()};
  FormattedAnswer formatted{
      .summary = fmt::format(
          "{} -> {}: {} in {} packets{}\n\n{}{}", HostWithName(answer, answer.at("src")),
          HostWithName(answer, answer.at("dst")), HumanBytes(AsNumber(answer.at("bytes"))),
          HumanCount(AsNumber(answer.at("packets"))), DescribeWhenSeen(answer), by_sensor.Aligned(),
          by_sensor.rows.empty() ? "" : "\n"),
      .table = {.columns = WithConnectionsColumn(WithTrafficColumns({ServiceColumn()})),
                .rows = services != nullptr ? services->as_array() : json::array(1, answer)}};
  if (json::array& rows = formatted.table.rows; rows.size() > limit) {
    formatted.rows_left_out = fmt::format("{} of {} services; --limit gives more",
                                          HumanCount(limit), HumanCount(rows.size()));
    formatted.if_empty = "";
    rows.resize(limit);
  }
  return formatted;
}

Result<ApiRequest> BuildEdgeRequest(ArgumentValues& values) {
  const auto given = values.Take("limit");
  const Result<uint64_t> limit = given ? ParseCount(*given, 0, UINT32_MAX) : UINT64_MAX;
  if (!limit) return Fail("--limit: {}", limit.error());
  const std::string src = TakePathSegment(values, "src");
  const std::string path = "/v1/edges" + src + TakePathSegment(values, "dst");
  return RequestWithNames(path, values, [most = *limit](const json::value& answer) {
    return FormatEdgeTraffic(answer, most);
  });
}

}  // namespace

QueryCommand EdgeCommand() {
  return {.name = "edge",
          .summary = "Show what one host sent to another",
          .examples = {"edge 10.2.0.30 203.0.113.66", "edge laptop-7 10.2.0.5 -n 10"},
          .arguments = WithScopeOptions(
              {kSenderArgument,
               kReceiverArgument,
               {"limit", "-n,--limit", "COUNT", "At most this many services; --json has all"}}),
          .build_request = BuildEdgeRequest};
}

}  // namespace hostgraph::cli
