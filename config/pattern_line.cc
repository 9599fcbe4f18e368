#include "config/pattern_line.h"

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "core/model/pattern.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

namespace json = boost::json;

constexpr std::string_view kExample = "write it like '?a =tcp/22=> ?b -> ?c', with spaces";

bool IsConnectedArrow(std::string_view word) {
  return word.starts_with('=') && word.ends_with("=>");
}

bool IsArrow(std::string_view word) {
  return (word.starts_with('-') && word.ends_with("->")) || IsConnectedArrow(word);
}

std::vector<std::string_view> WordsOf(std::string_view chain) {
  constexpr std::string_view kSpaces = " \t\r\n";
  std::vector<std::string_view> words;
  while (!(chain = Trim(chain)).empty()) {
    words.push_back(chain.substr(0, chain.find_first_of(kSpaces)));
    chain.remove_prefix(words.back().size());
  }
  return words;
}

// A service names the side that was called, so its arrow leaves the replies out.
Result<json::object> EdgeOf(std::string_view src, std::string_view arrow, std::string_view dst) {
  json::object edge{{"src", src}, {"dst", dst}};
  if (IsConnectedArrow(arrow)) edge["connected"] = true;
  json::array services;
  arrow.remove_suffix(2);
  for (const std::string_view part : Split(arrow.substr(arrow.empty() ? 0 : 1), ',')) {
    if (part.empty()) continue;
    // "22" would silently mean 22 bytes.
    if (ParseDecimal(part)) return Fail("{0} needs a protocol (tcp/{0}) or a unit ({0}B)", part);
    if (part[0] < '0' || part[0] > '9') {
      services.emplace_back(part);
    } else if (!edge.emplace("min_bytes", part).second) {
      return Fail("an arrow has one size, and {} is a second", Quoted(part));
    }
  }
  if (!services.empty()) edge.insert({{"service", services}, {"initiated", true}});
  return edge;
}

Result<> AddChain(std::span<const std::string_view> words, json::array& edges) {
  for (size_t at = 0; at < words.size(); ++at) {
    const bool wants_arrow = at % 2 == 1;
    if (IsArrow(words[at]) != wants_arrow) {
      return Fail("{} stands where {} belongs; {}", Quoted(words[at]),
                  wants_arrow ? "an arrow" : "a host or ?variable", kExample);
    }
    if (at == 0 || wants_arrow) continue;
    const auto edge = EdgeOf(words[at - 2], words[at - 1], words[at]);
    if (!edge) return tl::unexpected(edge.error());
    edges.push_back(*edge);
    if (edges.size() > Pattern::kMaxEdges) {
      return Fail("a pattern has at most {} edges", Pattern::kMaxEdges);
    }
  }
  if (words.size() == 1 || (!words.empty() && words.size() % 2 == 0)) {
    return Fail("it ends early, after {}; {}", Quoted(words.back()), kExample);
  }
  return {};
}

}  // namespace

Result<json::array> ExpandPatternLine(std::string_view line) {
  json::array edges;
  for (const std::string_view chain : Split(line, ';')) {
    if (const auto added = AddChain(WordsOf(chain), edges); !added) {
      return tl::unexpected(added.error());
    }
  }
  if (edges.empty()) return Fail("it has no edge; {}", kExample);
  return edges;
}

}  // namespace hostgraph
