#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatEdgeTraffic(const json::value& answer) {
  const json::value* services = answer.as_object().if_contains("services");
  const json::value* sensors = answer.as_object().if_contains("sensors");
  const TextTable by_sensor{
      .columns = WithConnectionsColumn(WithTrafficColumns({TextColumn("sensor")})),
      .rows = sensors != nullptr ? sensors->as_array() : json::array()};
  return {.summary = fmt::format(
              "{} -> {}: {} in {} packets{}\n\n{}{}", AsText(answer.at("src")),
              AsText(answer.at("dst")), HumanBytes(AsNumber(answer.at("bytes"))),
              HumanCount(AsNumber(answer.at("packets"))), DescribeWhenSeen(answer),
              by_sensor.Aligned(/*bold_headings=*/false), by_sensor.rows.empty() ? "" : "\n"),
          .table = {.columns = WithConnectionsColumn(WithTrafficColumns({TextColumn("service")})),
                    .rows = services != nullptr ? services->as_array() : json::array{answer}}};
}

Result<ApiRequest> BuildEdgeRequest(ArgumentValues& values) {
  const std::string path =
      "/v1/edges" + TakePathSegment(values, "src") + TakePathSegment(values, "dst");
  return ApiRequest{.target = BuildTarget(path, values), .format = FormatEdgeTraffic};
}

}  // namespace

QueryCommand EdgeCommand() {
  return {.name = "edge",
          .summary = "Show what one host sent to another",
          .examples = {"edge 10.2.0.30 203.0.113.66"},
          .arguments = WithScopeOptions({RequiredPositional("src", "HOST", "The sender"),
                                         RequiredPositional("dst", "HOST", "The receiver")}),
          .build_request = BuildEdgeRequest};
}

}  // namespace hostgraph::cli
