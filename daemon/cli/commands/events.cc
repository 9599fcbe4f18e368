#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

std::string DescribeEventHosts(const json::object& event) {
  if (!event.contains("hosts")) return AsText(event.at("src")) + " -> " + AsText(event.at("dst"));
  std::vector<std::string> bindings;
  for (const auto& field : event.at("hosts").as_object()) {
    bindings.push_back(fmt::format("{}={}", std::string_view(field.key()), AsText(field.value())));
  }
  return fmt::to_string(fmt::join(bindings, " "));
}

FormattedAnswer FormatEvents(const json::value& answer) {
  FormattedAnswer formatted =
      FormatItems(answer, {TextColumn("id"), TextColumn("time"), TextColumn("kind"),
                           TextColumn("watch"), TextColumn("hosts")});
  for (json::value& event : formatted.table.rows) {
    const std::string hosts = DescribeEventHosts(event.as_object());
    event.as_object()["hosts"] = hosts;
  }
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
          .arguments = WithPageOptions({{"kind", "--kind", "watch|first_contact", "Only these"},
                                        {"watch", "--watch", "NAME", "Only of this watch"},
                                        {"host", "--host", "HOST", "Only with this host"},
                                        {"after", "--after", "ID", "Only later ones, oldest first"},
                                        {"order", "--order", "newest|oldest", "Which come first"}}),
          .build_request = BuildEventsRequest};
}

}  // namespace hostgraph::cli
