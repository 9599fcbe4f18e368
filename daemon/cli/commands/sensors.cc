#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatSensors(const json::value& answer) {
  constexpr auto kTime = TextTable::Kind::kTime;
  FormattedAnswer formatted = FormatItems(
      answer, {TextColumn("sensor"), {"from", "/range/from", kTime}, {"to", "/range/to", kTime}});
  formatted.if_empty = "No sensor has sent anything.\n";
  return formatted;
}

Result<ApiRequest> BuildSensorsRequest(ArgumentValues& values) {
  return ApiRequest{.target = BuildTarget("/v1/sensors", values), .format = FormatSensors};
}

}  // namespace

QueryCommand SensorsCommand() {
  return {.name = "sensors",
          .summary = "List the sensors in the archive, and what each has sent",
          .examples = {"sensors --url https://archive.example:7311"},
          .arguments = {},
          .build_request = BuildSensorsRequest};
}

}  // namespace hostgraph::cli
