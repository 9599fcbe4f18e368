#include "daemon/cli/phrases.h"

#include <boost/json/object.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <filesystem>

#include "core/model/text.h"
#include "daemon/http/client.h"

namespace hostgraph {
namespace {

namespace json = boost::json;
using Values = QueryCommand::Values;

std::vector<std::string> TakeAll(Values& values, std::string_view name) {
  return std::exchange(values[name], {});
}

std::optional<std::string> Take(Values& values, std::string_view name) {
  const std::vector<std::string> given = TakeAll(values, name);
  return given.empty() ? std::nullopt : std::optional(given.back());
}

std::string TakeSegment(Values& values, std::string_view name) {
  return fmt::format("/{}", PercentEncoded(Take(values, name).value_or("")));
}

// All that was not taken out becomes the query.
std::string TargetOf(std::string path, const Values& values) {
  char separator = '?';
  for (const auto& [name, given] : values) {
    for (const std::string& value : given) {
      path += fmt::format("{}{}={}", std::exchange(separator, '&'), name, PercentEncoded(value));
    }
  }
  return path;
}

Result<json::object> PatternOf(const std::string& text) {
  if (!Trim(text).starts_with('{')) return json::object{{"edges", text}};
  json::error_code error;
  const json::value pattern = json::parse(text, error);
  if (error) return Fail("the pattern is not valid JSON: {}", error.message());
  return pattern.as_object();
}

}  // namespace

Result<Inquiry> PhraseTop(Values values) {
  const std::string what = Take(values, "what").value_or("hosts");
  if (what != "hosts" && what != "edges") return Fail("{} is not hosts or edges", Quoted(what));
  if (values["limit"].empty()) values["limit"] = {"20"};
  return Inquiry{.target = TargetOf("/v1/" + what, values),
                 .view = what == "hosts" ? ViewHosts : ViewEdges};
}

Result<Inquiry> PhraseHost(Values values) {
  const std::string path = "/v1/hosts" + TakeSegment(values, "host");
  return Inquiry{.target = TargetOf(path, values), .view = ViewHost};
}

Result<Inquiry> PhrasePeers(Values values) {
  const std::string path = "/v1/hosts" + TakeSegment(values, "host") + "/peers";
  return Inquiry{.target = TargetOf(path, values), .view = ViewPeers};
}

Result<Inquiry> PhraseEdge(Values values) {
  const std::string path = "/v1/edges" + TakeSegment(values, "src") + TakeSegment(values, "dst");
  return Inquiry{.target = TargetOf(path, values), .view = ViewEdge};
}

Result<Inquiry> PhraseReach(Values values) {
  if (!values["dst"].empty()) {
    if (!values["direction"].empty()) return Fail("--direction is for reach without a target");
    return Inquiry{.target = TargetOf("/v1/reach", values), .view = ViewPath};
  }
  const std::string path = "/v1/hosts" + TakeSegment(values, "src") + "/reachable";
  return Inquiry{.target = TargetOf(path, values), .view = ViewReachable};
}

Result<Inquiry> PhraseMatch(Values values) {
  auto pattern = PatternOf(Take(values, "pattern").value_or(""));
  if (!pattern) return tl::unexpected(pattern.error());
  if (Take(values, "ordered")) (*pattern)["ordered"] = true;
  if (const auto within = Take(values, "within")) (*pattern)["within"] = *within;
  for (const std::string& where : TakeAll(values, "where")) {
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
  return Inquiry{.target = TargetOf("/v1/match", values),
                 .body = json::serialize(*pattern),
                 .view = ViewMatches};
}

Result<Inquiry> PhraseEvents(Values values) {
  if (values["order"].empty() && values["after"].empty()) values["order"] = {"newest"};
  return Inquiry{.target = TargetOf("/v1/events", values), .view = ViewEvents};
}

Result<Inquiry> PhraseStatus(Values values) {  // NOLINT(performance-unnecessary-value-param)
  return Inquiry{.target = TargetOf("/v1/status", values), .view = ViewStatus};
}

Result<Inquiry> PhraseExport(Values values) {
  const std::string output = Take(values, "output").value_or("-");
  const std::string ending = Lowercase(std::filesystem::path(output).extension().string());
  std::string usual = "csv";
  if (ending == ".graphml") usual = "graphml";
  if (ending == ".dot" || ending == ".gv") usual = "dot";
  const std::string format = Take(values, "format").value_or(usual);
  if (format == "json") return Fail("--format: for JSON, use 'top edges --json'");
  values["format"] = {format};
  return Inquiry{.target = TargetOf("/v1/edges", values),
                 .output_path = output == "-" ? "" : output};
}

}  // namespace hostgraph
