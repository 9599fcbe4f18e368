#include "core/model/networks.h"

#include <algorithm>
#include <array>
#include <functional>

#include "core/model/host_names.h"

namespace hostgraph {

namespace {

Network NetworkOf(std::string_view name, std::initializer_list<std::string_view> prefixes) {
  Network network{.name = std::string(name), .prefixes = {}};
  for (const std::string_view prefix : prefixes)
    network.prefixes.push_back(Prefix::Parse(prefix).value());
  return network;
}

std::optional<HostSet> FindListed(std::string_view name, std::span<const Network> networks) {
  for (const std::span<const Network> list : {networks, BuiltInNetworks()}) {
    const auto named = std::ranges::find(list, name, &Network::name);
    if (named != list.end()) return HostsOf(named->prefixes);
  }
  return std::nullopt;
}

Result<HostSet> ParseHostItem(std::string_view text, std::span<const Network> networks) {
  if (auto network = FindNetwork(text, networks)) return *std::move(network);
  const auto prefix = Prefix::Parse(text);
  if (prefix) return HostsOf(*prefix);
  if (const auto named = host_names::Find(text)) return HostsOf(*named);
  return Fail("{}, or a network: local, internet, multicast or one from the networks setting",
              prefix.error());
}

}  // namespace

std::span<const Network> BuiltInNetworks() {
  // A host sends from the address of zeros while it asks its own link for a real one.
  static const std::array networks{
      NetworkOf(kLocalNetwork,
                {"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "169.254.0.0/16",
                 "127.0.0.0/8", "0.0.0.0", "fc00::/7", "fe80::/10", "::1", "::"}),
      NetworkOf(kMulticastNetwork, {"224.0.0.0/4", "255.255.255.255", "ff00::/8"})};
  return networks;
}

std::optional<HostSet> FindNetwork(std::string_view name, std::span<const Network> networks) {
  std::optional<HostSet> hosts = FindListed(name, networks);
  if (hosts || name != kInternetNetwork) return hosts;
  HostSet rest = HostsOf(Prefix(Address::V4(0), 96)).Union(HostsOf(Prefix(Address(), 0)));
  for (const Network& other : BuiltInNetworks())
    rest = rest.Without(FindListed(other.name, networks).value_or(HostSet::Nothing()));
  return rest;
}

Result<HostSet> ParseHostSet(std::string_view text, std::span<const Network> networks) {
  const std::string only(text);
  return ParseHostSet({&only, 1}, networks);
}

Result<HostSet> ParseHostSet(std::span<const std::string> texts,
                             std::span<const Network> networks) {
  std::vector<std::string_view> items;
  for (const std::string& text : texts) {
    // A network's name may have a comma of its own.
    const bool is_one = std::ranges::count(networks, text, &Network::name) > 0;
    const auto parts = is_one ? std::vector<std::string_view>{text} : SplitSetItems(text);
    if (!parts) return tl::unexpected(parts.error());
    items.insert(items.end(), parts->begin(), parts->end());
  }
  return ParseSet<HostSet>(items,
                           [&](std::string_view item) { return ParseHostItem(item, networks); });
}

NetworkMatcher::NetworkMatcher(const std::vector<Network>& networks) : other_(networks.size()) {
  for (size_t index = 0; index < networks.size(); ++index) {
    for (const Prefix& prefix : networks[index].prefixes) {
      auto level = std::ranges::find_if(levels_, [&](const Level& candidate) {
        return candidate.length == prefix.length() && candidate.v4 == prefix.first().IsV4();
      });
      if (level == levels_.end()) {
        level = levels_.insert(level, {.length = prefix.length(), .v4 = prefix.first().IsV4()});
      }
      level->networks.emplace(prefix.first(), index);
    }
  }
  std::ranges::sort(levels_, std::greater(), &Level::length);
}

size_t NetworkMatcher::Match(Address address) const {
  if (address.IsName()) return other_;
  for (const Level& level : levels_) {
    if (level.v4 != address.IsV4()) continue;
    const auto found = level.networks.find(Prefix(address, level.length).first());
    if (found != level.networks.end()) return found->second;
  }
  return other_;
}

}  // namespace hostgraph
