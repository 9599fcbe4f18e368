#include "daemon/cli/client/host_resolver.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "core/model/address.h"
#include "core/model/networks.h"
#include "core/model/range_set.h"
#include "core/model/text.h"
#include "daemon/cli/tables/terminal_text.h"
#include "daemon/http/client.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

constexpr size_t kMaxChoices = 20;
constexpr size_t kMaxLikeNames = 3;

// What is meant as an address or a prefix goes to the daemon as it is, right or wrong.
bool MayBeName(std::string_view text) {
  return text.find_first_not_of("0123456789./") != std::string_view::npos && !Prefix::Parse(text);
}

struct SetItem {
  std::string_view sign;  // "!", or empty.
  std::string_view word;
};

SetItem ParseSetItem(std::string_view item) {
  item = Trim(item);
  const size_t sign_bytes = item.starts_with('!') ? 1 : 0;
  return {.sign = item.substr(0, sign_bytes), .word = Trim(item.substr(sign_bytes))};
}

std::string QuotedSafely(std::string_view text) { return EscapeInvisible(Quoted(text)); }

RequestFailure DescribeChoices(std::string_view text, const json::value& found) {
  const TextTable choices =
      FormatItems(found,
                  WithTimeColumns({TextColumn("host"), TextColumn("name"), TextColumn("source")}))
          .table;
  const uint64_t total = AsNumber(found.at("total"));
  std::string message = fmt::format("{} has {} addresses; give the one that you mean:\n{}",
                                    QuotedSafely(text), HumanCount(total), choices.Aligned());
  if (total > choices.rows.size()) message += "and more, which 'hostgraph names' lists\n";
  message.pop_back();
  return UsageFailure(std::move(message));
}

}  // namespace

ClientResult<std::string> HostResolver::ResolveHost(std::string_view text) {
  if (!MayBeName(text)) return std::string(text);
  const auto listed = LookInEdgeLists(text);
  if (!listed) return tl::unexpected(listed.error());
  if (*listed == EdgeLists::kHaveThisName) return std::string(text);

  const auto found = SearchNames(text, /*is_exact=*/true);
  // A daemon that is too old for names has its own words for this host.
  if (!found && found.error().http_status == 404) return std::string(text);
  if (!found) return tl::unexpected(found.error());
  const json::array& hosts = found->at("items").as_array();
  if (hosts.size() == 1) return std::string(hosts[0].at("host").as_string());
  if (hosts.size() > 1) return tl::unexpected(DescribeChoices(text, *found));
  // Among an edge list's hosts, one that was never seen gets zeros.
  if (*listed == EdgeLists::kHaveOtherNames) return std::string(text);
  return tl::unexpected(DescribeUnknownName(text));
}

ClientResult<std::string> HostResolver::ResolveSet(std::string_view text) {
  const auto items = SplitSetItems(text);
  if (!items) return std::string(text);
  const bool has_names = std::ranges::any_of(
      *items, [](std::string_view item) { return MayBeName(ParseSetItem(item).word); });
  if (!has_names) return std::string(text);
  // An edge list's name, or a network's, may look like a set.
  if (items->size() > 1 || text.starts_with('!')) {
    if (IsNetwork(text) == true || LookInEdgeLists(text) == EdgeLists::kHaveThisName)
      return std::string(text);
  }
  std::vector<std::string> resolved;
  for (const std::string_view item : *items) {
    const auto [sign, word] = ParseSetItem(item);
    const auto is_network = IsNetwork(word);
    if (!is_network) return tl::unexpected(is_network.error());
    auto host = *is_network ? std::string(word) : ResolveHost(word);
    if (!host) return host;
    resolved.push_back(fmt::format("{}{}", sign, *host));
  }
  return fmt::to_string(fmt::join(resolved, ","));
}

ClientResult<> HostResolver::ResolveArguments(const Arguments& arguments, ArgumentValues& values) {
  for (const Argument& argument : arguments) {
    if (argument.hosts == Argument::Hosts::kNone || !values.Has(argument.name)) continue;
    std::vector<std::string> given = values.TakeAll(argument.name);
    for (std::string& text : given) {
      auto resolved =
          argument.hosts == Argument::Hosts::kOne ? ResolveHost(text) : ResolveSet(text);
      if (!resolved) return tl::unexpected(resolved.error());
      text = *std::move(resolved);
    }
    values.Set(argument.name, std::move(given));
  }
  return {};
}

ClientResult<json::value> HostResolver::SearchNames(std::string_view text, bool is_exact) {
  ArgumentValues search = scope_;
  search.Set("q", {std::string(text)});
  search.Set("limit", {std::to_string(kMaxChoices)});
  if (is_exact) search.Set("exact", {"true"});
  return client_.Ask({.target = BuildTarget("/v1/names", search)});
}

ClientResult<bool> HostResolver::IsNetwork(std::string_view text) {
  if (FindNetwork(text, {})) return true;
  if (!MayBeName(text)) return false;
  if (!networks_) {
    const auto answer = client_.Ask({.target = "/v1/networks"});
    if (!answer) return tl::unexpected(answer.error());
    networks_ = answer->at("items").as_array();
  }
  return std::ranges::any_of(*networks_, [&](const json::value& network) {
    return network.at("name").as_string() == text;
  });
}

ClientResult<HostResolver::EdgeLists> HostResolver::LookInEdgeLists(std::string_view text) {
  const auto host = client_.Ask({.target = BuildTarget("/v1/hosts/" + PercentEncoded(text),
                                                       scope_.Only({"tier", "sensor"}))});
  if (!host && host.error().http_status == 0) return tl::unexpected(host.error());
  if (!host) return EdgeLists::kHaveNoNames;
  const auto has_traffic = [&](std::string_view side) {
    const json::object& totals = host->at(side).as_object();
    // A denied attempt may have no packets. The summary tier counts no peers.
    return AsNumber(totals.at(totals.contains("peers") ? "peers" : "packets")) > 0;
  };
  return has_traffic("out") || has_traffic("in") ? EdgeLists::kHaveThisName
                                                 : EdgeLists::kHaveOtherNames;
}

RequestFailure HostResolver::DescribeUnknownName(std::string_view text) {
  const bool has_range = scope_.Get("from").value_or("0") != "0" || scope_.Has("to");
  std::string message = fmt::format("{} is no address, and no host has that name{}",
                                    QuotedSafely(text), has_range ? " in this range" : "");
  const auto alike = SearchNames(text, /*is_exact=*/false);
  if (!alike) return UsageFailure(std::move(message));
  std::vector<std::string> names;
  for (const json::value& item : alike->at("items").as_array()) {
    std::string name = QuotedSafely(item.at("name").as_string());
    if (names.size() < kMaxLikeNames && std::ranges::count(names, name) == 0)
      names.push_back(std::move(name));
  }
  if (!names.empty()) message += fmt::format("; did you mean {}?", fmt::join(names, " or "));
  return UsageFailure(std::move(message));
}

}  // namespace hostgraph::cli
