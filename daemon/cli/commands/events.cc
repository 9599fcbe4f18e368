#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/json/array.hpp>
#include <boost/json/object.hpp>
#include <boost/json/serialize.hpp>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

bool HasOwnEventColumn(std::string_view field) {
  constexpr auto kFields = std::to_array<std::string_view>(
      {"id", "time", "kind", "watch", "hosts", "times", "src", "dst"});
  return std::ranges::count(kFields, field) > 0;
}

std::string NamedEventField(const json::key_value_pair& field) {
  const json::value& value = field.value();
  return fmt::format("{}={}", std::string_view(field.key()),
                     value.is_string() ? AsText(value) : json::serialize(value));
}

std::string DescribeEventHosts(const json::object& event) {
  if (event.contains("src") && event.contains("dst"))
    return AsText(event.at("src")) + " -> " + AsText(event.at("dst"));
  std::vector<std::string> bindings;
  if (const json::value* hosts = event.if_contains("hosts")) {
    for (const auto& field : hosts->as_object()) bindings.push_back(NamedEventField(field));
  }
  return fmt::to_string(fmt::join(bindings, " "));
}

// The row's hosts are then only one of the matches.
std::string DescribeSummedEvent(const json::object& event) {
  const uint64_t matches = AsNumber(event.at("matches"));
  return fmt::format("stands for {}{} {} with {} until {}",
                     event.at("lower_bound").as_bool() ? "at least " : "", matches,
                     matches == 1 ? "match" : "matches", AsText(event.at("summed_host")),
                     AsText(event.at("last_seen")));
}

// Whatever else a kind of event carries, so that a new kind needs no code here.
std::string DescribeEventValues(const json::object& event) {
  if (event.contains("summed_host")) return DescribeSummedEvent(event);
  std::vector<std::string> values;
  for (const auto& field : event) {
    if (!HasOwnEventColumn(field.key())) values.push_back(NamedEventField(field));
  }
  return fmt::to_string(fmt::join(values, " "));
}

FormattedAnswer FormatEvents(const json::value& answer) {
  FormattedAnswer formatted =
      FormatItems(answer, {TextColumn("id"), TextColumn("time"), TextColumn("kind"),
                           TextColumn("watch"), TextColumn("hosts")});
  bool has_values = false;
  for (json::value& event : formatted.table.rows) {
    const std::string hosts = DescribeEventHosts(event.as_object());
    const std::string values = DescribeEventValues(event.as_object());
    event.as_object()["hosts"] = hosts;
    event.as_object()["values"] = values;
    has_values = has_values || !values.empty();
  }
  if (has_values) formatted.table.columns.push_back(TextColumn("values"));
  formatted.if_empty = "No events.\n";
  return formatted;
}

Result<ApiRequest> BuildEventsRequest(ArgumentValues& values) {
  if (!values.Has("order") && !values.Has("after")) values.Set("order", {"newest"});
  return ApiRequest{.target = BuildTarget("/v1/events", values), .format = FormatEvents};
}

}  // namespace

QueryCommand EventsCommand() {
  return {.name = "events",
          .summary = "List what the watches caught, and first contacts",
          .examples = {"events --kind watch", "events -r monday.pcap -c watches.yaml"},
          .arguments = WithPageOptions(
              {{"kind", "--kind", "KIND", "Only these, such as watch or first_contact"},
               {"watch", "--watch", "NAME", "Only of this watch"},
               {"host", "--host", "HOST", "Only with this host"},
               {"after", "--after", "ID", "Only later ones, oldest first"},
               {"order", "--order", "newest|oldest", "Which come first"}}),
          .build_request = BuildEventsRequest};
}

}  // namespace hostgraph::cli
