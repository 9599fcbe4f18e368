#include "daemon/cli/client/reach_request.h"

#include <algorithm>

#include "core/model/time.h"
#include "daemon/cli/client/query_arguments.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// An older daemon's answer lacks some fields.
bool FieldIs(const json::value& object, std::string_view name, bool wanted) {
  const json::value* field = object.as_object().if_contains(name);
  return field != nullptr && *field == wanted;
}

// Why the path may not be one that anybody took.
std::vector<std::string> DoubtsAboutPath(const json::value& answer) {
  std::vector<std::string> doubts;
  const json::array& path = answer.at("path").as_array();
  const auto time_of = [](const json::value& hop) {
    return ParseTime(AsText(hop.at("time"))).value_or(Time());
  };
  if (FieldIs(answer, "in_order", false)) {
    doubts.emplace_back(
        "this path runs backwards in time; 'hostgraph trace' follows only paths in order");
  } else if (!std::ranges::is_sorted(path, {}, time_of)) {
    doubts.emplace_back(
        "these times run backwards, as each is its hop's first; 'hostgraph trace' gives them in "
        "order");
  }
  for (const json::value& hop : path) {
    if (!FieldIs(hop, "failed", true)) continue;
    doubts.push_back(fmt::format(
        "{} -> {} was a failed attempt, refused or unanswered; 'hostgraph trace' leaves those out",
        AsText(hop.at("src")), AsText(hop.at("dst"))));
  }
  return doubts;
}

FormattedAnswer FormatReachPath(const json::value& answer) {
  const json::value& reachable = answer.at("reachable");
  FormattedAnswer formatted{
      .table = TableOf(answer, {TimeColumn("time"), HostColumn("src"), HostColumn("dst")},
                       answer.at("path").as_array()),
      .if_empty = "Cannot tell whether there is a path.\n",
      .notes = DoubtsAboutPath(answer)};
  if (reachable.is_bool())
    formatted.if_empty = reachable.get_bool() ? "Reachable.\n" : "No path.\n";
  return formatted;
}

FormattedAnswer FormatReachableHosts(const json::value& answer, bool is_ordered) {
  const json::array& hosts = answer.at("items").as_array();
  Columns columns{CountColumn("hops"), HostColumn("host")};
  // Only an ordered search says when it reached them.
  if (is_ordered) columns.push_back(TimeColumn("time"));
  return {.table = TableOf(answer, columns, hosts), .if_empty = "No other host.\n"};
}

}  // namespace

Arguments ReachArguments() {
  return {OneHost(RequiredPositional("src", "HOST", "Where to start: an address or a name")),
          OneHost({"dst", "dst", "HOST", "The target; without it, every host"}),
          kMaxHopsOption,
          {"direction", "--direction", "out|in", "'in' lists who could have reached the host"}};
}

Result<ApiRequest> BuildReachRequest(ArgumentValues& values) {
  if (values.Has("dst")) {
    if (values.Has("direction")) return Fail("--direction is for a search without a target");
    return RequestWithNames("/v1/reach", values, FormatReachPath);
  }
  const std::string path = "/v1/hosts" + TakePathSegment(values, "src") + "/reachable";
  return RequestWithNames(path, values,
                          [is_ordered = values.Has("ordered")](const json::value& answer) {
                            return FormatReachableHosts(answer, is_ordered);
                          });
}

}  // namespace hostgraph::cli
