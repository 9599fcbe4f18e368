#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// The columns depend on the pattern: one for each variable, then one for each edge's time.
FormattedAnswer FormatMatches(const json::value& answer) {
  FormattedAnswer formatted{.table = {.columns = {}, .rows = {}}, .if_empty = "No match.\n"};
  for (const json::value& match : answer.at("items").as_array()) {
    json::array cells;
    formatted.table.columns.clear();
    const auto add = [&](std::string heading, const json::value& value) {
      formatted.table.columns.push_back({std::move(heading), fmt::format("/{}", cells.size())});
      cells.push_back(value);
    };
    for (const auto& field : match.at("hosts").as_object())
      add(Printable(field.key()), field.value());
    for (size_t edge = 0; const json::value& time : match.at("times").as_array()) {
      add(fmt::format("time_{}", ++edge), time);
    }
    formatted.table.rows.emplace_back(std::move(cells));
  }
  return formatted;
}

Result<json::object> ParsePatternArgument(const std::string& text) {
  if (!Trim(text).starts_with('{')) return json::object{{"edges", text}};
  json::error_code error;
  const json::value pattern = json::parse(text, error);
  if (error) return Fail("the pattern is not valid JSON: {}", error.message());
  return pattern.as_object();
}

Result<ApiRequest> BuildMatchRequest(ArgumentValues& values) {
  auto pattern = ParsePatternArgument(values.Take("pattern").value_or(""));
  if (!pattern) return tl::unexpected(pattern.error());
  if (values.TakeFlag("ordered")) (*pattern)["ordered"] = true;
  if (const auto within = values.Take("within")) (*pattern)["within"] = *within;
  for (const std::string& where : values.TakeAll("where")) {
    const size_t equals = where.rfind('=');
    if (equals == std::string::npos)
      return Fail("--where: {} is not ?VARIABLE=NETWORK", Quoted(where));
    json::value& hosts = (*pattern)["hosts"];
    if (!hosts.is_object()) hosts.emplace_object();
    json::array& networks = hosts.get_object()[where.substr(0, equals)].emplace_array();
    for (const std::string_view network : Split(std::string_view(where).substr(equals + 1), ',')) {
      networks.emplace_back(network);
    }
  }
  return ApiRequest{.target = BuildTarget("/v1/match", values),
                    .body = json::serialize(*pattern),
                    .format = FormatMatches};
}

}  // namespace

QueryCommand MatchCommand() {
  return {
      .name = "match",
      .summary = "Find a pattern of hosts",
      .examples = {"match '?a =tcp/22=> ?b =tcp/445=> ?c' --ordered --within 10m",
                   "match '?db -10MB-> ?relay -10MB-> ?sink' --where '?db=10.3.0.0/16'"},
      .arguments = WithScopeOptions(WithPageOptions(
          {RequiredPositional("pattern", "PATTERN", "Hosts and ?variables between arrows, or JSON"),
           kOrderedFlag,
           {"within", "--within", "DURATION", "From the first edge to the last"},
           {"where", "--where", "?VARIABLE=NETWORK", "Confine a variable; repeatable",
            Argument::Kind::kRepeatable}})),
      .build_request = BuildMatchRequest};
}

}  // namespace hostgraph::cli
