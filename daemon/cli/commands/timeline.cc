#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <string>

#include "core/model/time.h"
#include "daemon/cli/client/output.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

using namespace std::chrono_literals;

constexpr int64_t kStepsAtAGlance = 60;
constexpr double kLongestBar = 20;

Duration StepFor(Duration length, Duration resolution) {
  constexpr auto kSteps = std::to_array<Duration>({1ms, 10ms, 100ms, 1s, 2s, 5s, 10s, 30s, 1min,
                                                   2min, 5min, 10min, 30min, 1h, 3h, 6h, 12h, 24h});
  const Duration least =
      std::max((length + Duration(kStepsAtAGlance - 1)) / kStepsAtAGlance, resolution);
  const auto* round = std::ranges::lower_bound(kSteps, least);
  const Duration step =
      round != kSteps.end() ? *round : Duration(std::chrono::ceil<std::chrono::days>(least));
  return Ceil(Time(step), resolution).time_since_epoch();
}

// The API's own step of one tick would fill a page with the first two minutes.
ClientResult<> ChooseStep(ArgumentValues& values, DaemonClient& client) {
  if (values.Has("step")) return {};
  const auto status = client.Ask({.target = "/v1/status"});
  if (!status) return tl::unexpected(status.error());
  // Any answer has the range. This one, about no edges, costs nothing.
  const auto covered = client.Ask(
      {.target = BuildTarget("/v1/subgraph", values.Only({"from", "to", "tier", "sensor"})),
       .body = R"({"edges": []})"});
  if (!covered) return tl::unexpected(covered.error());
  const auto from = ParseTime(AsText(covered->at_pointer("/range/from")));
  const auto to = ParseTime(AsText(covered->at_pointer("/range/to")));
  if (!from || !to) return {};
  const std::chrono::milliseconds resolution(AsNumber(status->at("resolution_ms")));
  const std::string step = FormatDuration(StepFor(*to - *from, resolution));
  values.Set("step", {step});
  PrintNote(fmt::format("in steps of {}; --step gives others", step));
  return {};
}

FormattedAnswer FormatTimeline(const json::value& answer) {
  Columns columns = WithConnectionsColumn(WithTrafficColumns({TimeColumn("time")}));
  columns.push_back(TextTable::Column{"", "/bar", TextTable::Kind::kProse}.TextOnly());
  FormattedAnswer formatted = FormatItems(answer, columns);
  const auto bytes_of = [](const json::value& step) {
    return step.at("bytes").to_number<double>();
  };
  double most = 1;
  for (const json::value& step : formatted.table.rows) most = std::max(most, bytes_of(step));
  for (json::value& step : formatted.table.rows) {
    const auto length = static_cast<size_t>(bytes_of(step) / most * kLongestBar);
    step.as_object()["bar"] = std::string(length, '#');
  }
  return formatted;
}

Result<ApiRequest> BuildTimelineRequest(ArgumentValues& values) {
  return ApiRequest{.target = BuildTarget("/v1/timeline", values), .format = FormatTimeline};
}

}  // namespace

QueryCommand TimelineCommand() {
  return {
      .name = "timeline",
      .summary = "Show traffic over time",
      .examples = {"timeline -r monday.pcap", "timeline --src local --dst internet --step 5m"},
      .arguments = WithScopeOptions(WithPageOptions(
          {kSrcOption,
           kDstOption,
           {"step", "--step", "DURATION", "By default, one that gives at most about 60 rows"}})),
      .build_request = BuildTimelineRequest,
      .prepare = ChooseStep};
}

}  // namespace hostgraph::cli
