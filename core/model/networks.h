#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/address.h"
#include "core/model/host_set.h"

namespace hostgraph {

struct Network {
  friend bool operator==(const Network&, const Network&) = default;

  std::string name;
  std::vector<Prefix> prefixes;
};

// Every host has one of these, but for the names that an edge list brings. A network of the same
// name in the settings replaces one.
inline constexpr std::string_view kLocalNetwork = "local";
inline constexpr std::string_view kMulticastNetwork = "multicast";
inline constexpr std::string_view kInternetNetwork = "internet";  // All that the other two leave.

// `local` and `multicast`, as they are built in.
std::span<const Network> BuiltInNetworks();

// One of `networks`, or else a built-in one.
std::optional<HostSet> FindNetwork(std::string_view name, std::span<const Network> networks);

// "10.1.0.0/16,servers,!10.1.0.9": hosts, prefixes and networks, each of which ! excludes.
Result<HostSet> ParseHostSet(std::string_view text, std::span<const Network> networks);

// The same for several such texts together.
Result<HostSet> ParseHostSet(std::span<const std::string> texts, std::span<const Network> networks);

// Finds the named network with the longest prefix around an address.
class NetworkMatcher {
 public:
  static constexpr std::string_view kOther = "other";

  explicit NetworkMatcher(const std::vector<Network>& networks);

  // An index into the list of networks; their number if none matches.
  size_t Match(Address address) const;

 private:
  struct Level {
    int length;
    bool v4;
    boost::unordered_flat_map<Address, size_t> networks{};
  };

  std::vector<Level> levels_;  // Longest first.
  size_t other_;
};

}  // namespace hostgraph
