#include <fmt/format.h>

#include <string>

#include "daemon/cli/client/conversation_request.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

std::string DescribeBaseline(const json::value& baseline) {
  if (baseline.at("from").is_null()) {
    return "the baseline is empty; give a later --from, or another --baseline-from";
  }
  return fmt::format("compared with the baseline from {} to {}", AsText(baseline.at("from")),
                     AsText(baseline.at("to")));
}

FormattedAnswer FormatChanges(const json::value& answer) {
  FormattedAnswer formatted = FormatConversations(answer, {TextColumn("change")});
  formatted.if_empty = "No changes.\n";
  formatted.notes = {DescribeBaseline(answer.at("baseline"))};
  return formatted;
}

Result<ApiRequest> BuildChangesRequest(ArgumentValues& values) {
  if (!values.Has("from") && !values.Has("baseline_to"))
    return Fail("since when? Give --from, such as -24h, or --baseline-to");
  // A range that took in its own baseline could have nothing that is gone.
  if (const auto end = values.Get("baseline_to"); end && !values.Has("from") && !values.Has("to"))
    values.Set("from", {*end});
  KeepRepliesOfConnected(values);
  return RequestWithNames("/v1/changes", values, FormatChanges);
}

// A host that is gone had its name only in the baseline.
void LookUpNamesOfAnyTime(ArgumentValues& scope) {
  scope = scope.Only({"tier", "sensor"});
  if (scope.Get("tier") == "auto") scope.Set("from", {"0"});
}

}  // namespace

QueryCommand ChangesCommand() {
  return {.name = "changes",
          .summary = "List the conversations that are new, or gone",
          .examples = {"changes --from -24h",
                       "changes --from -1h --baseline-from -25h --change new --server internet"},
          .arguments = WithConversationOptions(
              {{"baseline_from", "--baseline-from", "TIME",
                "Compare with the time from here; by default, all that is held"},
               {"baseline_to", "--baseline-to", "TIME", "Up to here; by default, to --from"},
               {"change", "--change", "new|gone", "Only these"},
               kConversationSortOption}),
          .build_request = BuildChangesRequest,
          .adjust_name_scope = LookUpNamesOfAnyTime};
}

}  // namespace hostgraph::cli
