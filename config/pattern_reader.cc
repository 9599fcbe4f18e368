#include "config/pattern_reader.h"

#include <algorithm>
#include <bitset>

#include "config/json_fields.h"
#include "config/pattern_line.h"
#include "config/size.h"
#include "core/model/host_names.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

namespace json = boost::json;

constexpr size_t kMaxVariableBytes = 64;

// A list, or one item alone.
std::span<const json::value> ItemsOf(const json::value& value) {
  if (const json::array* list = value.if_array()) return {list->data(), list->size()};
  return {&value, 1};
}

Result<const json::value*> AsIs(const json::value& value) { return &value; }

// A text with commas, or a list of texts.
template <typename Parser>
auto CommaList(std::string_view example, Parser parse) {
  return [=](const json::value& value) -> std::invoke_result_t<Parser, std::string_view> {
    std::string list;
    for (const json::value& item : ItemsOf(value)) {
      if (!item.is_string()) return Fail("must be {}, or a list of them", example);
      list += fmt::format("{}{}", list.empty() ? "" : ",", std::string_view(item.get_string()));
    }
    return parse(list);
  };
}

LabelFilter ReadLabels(JsonFields& fields) {
  const LabelFilter labels{
      .services = fields.Optional("service", CommaList("a service such as tcp/22", ParseServices))
                      .value_or(ServiceSet()),
      .initiated_only = fields.Optional("initiated", ReadJsonBool).value_or(false),
      .outcomes =
          fields.Optional("outcome", CommaList("an outcome such as refused", OutcomeSet::Parse))
              .value_or(kAllOutcomes)};
  const bool connected = fields.Optional("connected", ReadJsonBool).value_or(false);
  return labels.Intersect(connected ? LabelFilter::Connected() : LabelFilter());
}

Result<uint64_t> ReadBytes(const json::value& value) {
  if (value.is_string()) return ParseSize(value.get_string());
  json::error_code error;
  const auto bytes = value.to_number<uint64_t>(error);
  if (error) return Fail("must be a whole number of bytes, or a size such as 10MB");
  return bytes;
}

// Returns the end's index in the pattern, which gets it if it is new.
Result<size_t> ReadEnd(std::string_view text, Pattern& pattern) {
  Pattern::End end;
  if (!text.starts_with('?')) {
    const auto host = host_names::Parse(text);
    if (!host) return Fail("{}, or a ?variable", host.error());
    end.host = *host;
  } else if (text.size() > 1 && text.size() <= kMaxVariableBytes && text == Printable(text)) {
    end.variable = text;
  } else {
    return Fail("a variable is ? and a printable name, in at most {} bytes", kMaxVariableBytes);
  }
  const auto index =
      static_cast<size_t>(std::ranges::find(pattern.ends, end) - pattern.ends.begin());
  if (index == pattern.ends.size()) pattern.ends.push_back(end);
  return index;
}

Result<> ReadEdge(const json::value& value, Pattern& pattern) {
  if (pattern.edges.size() == Pattern::kMaxEdges) {
    return Fail("a pattern has at most {} edges", Pattern::kMaxEdges);
  }
  JsonFields fields(value,
                    {"src", "dst", "service", "initiated", "connected", "outcome", "min_bytes"});
  const auto end = FromString([&](std::string_view text) { return ReadEnd(text, pattern); });
  pattern.edges.push_back({.src = fields.Required("src", end),
                           .dst = fields.Required("dst", end),
                           .labels = ReadLabels(fields),
                           .min_bytes = fields.Optional("min_bytes", ReadBytes).value_or(0)});
  return fields.Finish();
}

std::optional<size_t> FirstDisconnectedEdge(const Pattern& pattern) {
  std::bitset<2 * Pattern::kMaxEdges> joined(1);
  for (size_t round = 0; round < pattern.edges.size(); ++round) {
    for (const Pattern::Edge& edge : pattern.edges) {
      if (joined[edge.src] || joined[edge.dst]) joined.set(edge.src).set(edge.dst);
    }
  }
  for (size_t index = 0; index < pattern.edges.size(); ++index) {
    if (!joined[pattern.edges[index].src]) return index;
  }
  return std::nullopt;
}

Result<HostSet> ReadConfinement(const json::value& value, std::span<const Network> networks) {
  if (ItemsOf(value).empty()) return HostSet::Nothing();
  if (ItemsOf(value).size() > kMaxSetItems) return Fail("at most {} can be listed", kMaxSetItems);
  std::vector<std::string> texts;
  for (const json::value& item : ItemsOf(value)) {
    if (!item.is_string()) return Fail("must be a prefix, a network's name, or a list of them");
    texts.emplace_back(item.get_string());
  }
  return ParseHostSet(texts, networks);
}

Result<bool> ReadHosts(const json::value& value, std::span<const Network> networks,
                       Pattern& pattern) {
  if (!value.is_object()) return Fail("must map variables to prefixes or networks");
  for (const auto& field : value.get_object()) {
    const auto end =
        std::ranges::find(pattern.ends, std::string_view(field.key()), &Pattern::End::variable);
    if (field.key().empty() || end == pattern.ends.end()) {
      return Fail("no edge has the variable {}", Quoted(field.key()));
    }
    auto hosts = ReadConfinement(field.value(), networks);
    if (!hosts) return Fail("{}: {}", end->variable, hosts.error());
    end->confined_to = *std::move(hosts);
  }
  return true;
}

}  // namespace

std::string PatternFault::ToString() const {
  return edge ? fmt::format("edges[{}]: {}", *edge, message) : message;
}

tl::expected<Pattern, PatternFault> ReadPattern(const json::value& value,
                                                std::span<const Network> networks) {
  const auto fault = [](std::optional<size_t> edge, std::string message) {
    return tl::unexpected(PatternFault{.edge = edge, .message = std::move(message)});
  };
  JsonFields fields(value, {"edges", "hosts", "ordered", "within"});
  const json::value* edges = fields.Required("edges", AsIs);
  if (const auto valid = fields.Finish(); !valid) return fault(std::nullopt, valid.error());
  json::value expanded;
  if (edges->is_string()) {
    auto list = ExpandPatternLine(edges->get_string());
    if (!list) return fault(std::nullopt, "edges: " + list.error());
    edges = &(expanded = *std::move(list));
  }
  if (!edges->is_array() || edges->get_array().empty()) {
    return fault(std::nullopt, fmt::format("edges must list 1 to {} edges", Pattern::kMaxEdges));
  }

  Pattern pattern;
  for (const json::value& edge : edges->get_array()) {
    const size_t index = pattern.edges.size();
    if (const auto read = ReadEdge(edge, pattern); !read) return fault(index, read.error());
  }
  if (const auto loose = FirstDisconnectedEdge(pattern)) {
    return fault(loose, "is not connected to edges[0]; a pattern is one connected graph");
  }
  fields.Optional("hosts",
                  [&](const json::value& hosts) { return ReadHosts(hosts, networks, pattern); });
  pattern.ordered = fields.Optional("ordered", ReadJsonBool).value_or(false);
  pattern.within = fields.Optional("within", FromString(ParseDuration));
  if (const auto valid = fields.Finish(); !valid) return fault(std::nullopt, valid.error());
  return pattern;
}

}  // namespace hostgraph
