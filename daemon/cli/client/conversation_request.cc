#include "daemon/cli/client/conversation_request.h"

#include <fmt/format.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/cli/client/query_arguments.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

constexpr auto kOutcomeFields =
    std::to_array<std::string_view>({"answered", "refused", "unanswered", "unknown"});

// "12", or "12, 3 refused": only failures are spelled out.
std::string DescribeConnections(const json::value& connections) {
  const uint64_t made = AsNumber(connections.at("answered")) + AsNumber(connections.at("unknown"));
  std::vector<std::string> parts;
  for (const std::string_view failure : {"refused", "unanswered"}) {
    const uint64_t count = AsNumber(connections.at(failure));
    if (count > 0) parts.push_back(fmt::format("{} {}", HumanCount(count), failure));
  }
  if (made > 0 || parts.empty()) parts.insert(parts.begin(), HumanCount(made));
  return fmt::to_string(fmt::join(parts, ", "));
}

}  // namespace

Arguments WithConversationOptions(Arguments arguments) {
  arguments.insert(arguments.end(),
                   {kClientOption, kServerOption,
                    SetOfHosts({"host", "--host", "HOSTS", "Only with these at either end"}),
                    kOutcomeOption, kGotThroughFlag, kInitiatedFlag});
  return WithRangeOptions(WithPageOptions(std::move(arguments)));
}

void KeepRepliesOfConnected(ArgumentValues& values) {
  if (!values.TakeFlag("connected")) return;
  values.Set("outcome", {"answered,unknown"});
  values.Set("called", {"true"});
}

FormattedAnswer FormatConversations(const json::value& answer, Columns columns) {
  using Column = TextTable::Column;
  using enum TextTable::Kind;
  columns.insert(columns.end(), {HostColumn("client"), HostColumn("server"), ServiceColumn(),
                                 Column{"sent", "/sent/bytes", kBytes}.TextOnly(),
                                 Column{"received", "/received/bytes", kBytes}.TextOnly(),
                                 Column{"connections", "/outcomes"}.TextOnly()});
  for (const char* side : {"sent", "received"}) {
    for (const char* unit : {"bytes", "packets"})
      columns.push_back(
          Column{fmt::format("{}_{}", side, unit), fmt::format("/{}/{}", side, unit)}.CsvOnly());
  }
  for (const std::string_view outcome : kOutcomeFields)
    columns.push_back(
        Column{std::string(outcome), fmt::format("/connections/{}", outcome)}.CsvOnly());
  FormattedAnswer formatted = FormatItems(answer, WithTimeColumns(std::move(columns)));
  for (json::value& row : formatted.table.rows) {
    const std::string outcomes = DescribeConnections(row.at("connections"));
    row.as_object()["outcomes"] = outcomes;
  }
  return formatted;
}

}  // namespace hostgraph::cli
