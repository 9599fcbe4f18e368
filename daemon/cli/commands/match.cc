#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <span>

#include "config/pattern_line.h"
#include "core/model/text.h"
#include "daemon/cli/client/host_resolver.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/tables/terminal_text.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// The columns depend on the pattern: one for each variable, then one for each edge's time.
FormattedAnswer FormatMatches(const json::value& answer) {
  FormattedAnswer formatted{.table = TableOf(answer, {}, {}), .if_empty = "No match.\n"};
  for (const json::value& match : answer.at("items").as_array()) {
    json::array cells;
    formatted.table.columns.clear();
    const auto add = [&](std::string heading, const json::value& value, TextTable::Kind kind) {
      formatted.table.columns.push_back(
          {std::move(heading), fmt::format("/{}", cells.size()), kind});
      cells.push_back(value);
    };
    for (const auto& field : match.at("hosts").as_object())
      add(SafeText(field.key()), field.value(), TextTable::Kind::kHost);
    for (size_t edge = 0; const json::value& time : match.at("times").as_array()) {
      add(fmt::format("time_{}", ++edge), time, TextTable::Kind::kTime);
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

// With what the flags add to it.
Result<json::object> TakePattern(ArgumentValues& values) {
  auto pattern = ParsePatternArgument(values.Take("pattern").value_or(""));
  if (!pattern) return pattern;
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
  return pattern;
}

// What is not of a pattern's shape is left for the daemon to explain.
ClientResult<> ResolveEnds(json::value& edges, HostResolver& resolver) {
  json::value listed = edges;
  if (edges.is_string()) listed = ExpandPatternLine(edges.get_string()).value_or(json::array());
  if (!listed.is_array()) return {};
  for (json::value& edge : listed.get_array()) {
    for (const char* pointer : {"/src", "/dst"}) {
      json::error_code error;
      json::value* end = edge.find_pointer(pointer, error);
      if (end == nullptr || !end->is_string() || end->get_string().starts_with('?')) continue;
      const auto host = resolver.ResolveHost(end->get_string());
      if (!host) return tl::unexpected(host.error());
      *end = *host;
    }
  }
  if (!listed.get_array().empty()) edges = std::move(listed);
  return {};
}

// `hosts` is a set of hosts, or a list of them.
ClientResult<> ResolveConfinement(json::value& hosts, HostResolver& resolver) {
  json::array* list = hosts.if_array();
  for (json::value& set :
       list != nullptr ? std::span(list->data(), list->size()) : std::span(&hosts, 1)) {
    if (!set.is_string()) continue;
    const auto resolved = resolver.ResolveSet(set.get_string());
    if (!resolved) return tl::unexpected(resolved.error());
    set = *resolved;
  }
  return {};
}

ClientResult<> ResolvePatternHosts(ArgumentValues& values, DaemonClient& client) {
  auto pattern = TakePattern(values);
  if (!pattern) return tl::unexpected(UsageFailure(pattern.error()));
  HostResolver resolver(client, values);
  if (json::value* edges = pattern->if_contains("edges")) {
    if (auto resolved = ResolveEnds(*edges, resolver); !resolved) return resolved;
  }
  if (json::value* hosts = pattern->if_contains("hosts"); hosts != nullptr && hosts->is_object()) {
    for (auto& variable : hosts->get_object()) {
      if (auto resolved = ResolveConfinement(variable.value(), resolver); !resolved)
        return resolved;
    }
  }
  values.Set("pattern", {json::serialize(*pattern)});
  return {};
}

Result<ApiRequest> BuildMatchRequest(ArgumentValues& values) {
  const auto pattern = TakePattern(values);
  if (!pattern) return tl::unexpected(pattern.error());
  ApiRequest request = RequestWithNames("/v1/match", values, FormatMatches);
  request.body = json::serialize(*pattern);
  return request;
}

}  // namespace

QueryCommand MatchCommand() {
  return {
      .name = "match",
      .summary = "Find a pattern of hosts",
      .examples = {"match '?a =ssh=> ?b =smb=> ?c' --ordered --within 10m",
                   "match '?db -10MB-> ?relay -10MB-> ?sink' --where '?db=10.3.0.0/16'"},
      .arguments = WithScopeOptions(WithPageOptions(
          {RequiredPositional("pattern", "PATTERN", "Hosts and ?variables between arrows, or JSON"),
           kOrderedFlag,
           {"within", "--within", "DURATION", "From the first edge to the last"},
           {"where", "--where", "?VARIABLE=HOSTS",
            "Confine a variable to a set of hosts; repeatable", Argument::Kind::kRepeatable}})),
      .build_request = BuildMatchRequest,
      .prepare = ResolvePatternHosts};
}

}  // namespace hostgraph::cli
