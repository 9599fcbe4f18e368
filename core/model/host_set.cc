#include "core/model/host_set.h"

#include <vector>

namespace hostgraph {
namespace {

// Nothing after the greatest address.
std::optional<Address> AddressAfter(Address address) {
  if (++address.low == 0 && ++address.high == 0) return std::nullopt;
  return address;
}

HostSet WholeBlockOf(const Prefix& prefix) {
  return HostSet({.first = prefix.first(), .end = AddressAfter(prefix.last())});
}

}  // namespace

HostSet HostsOf(Address host) { return HostSet({.first = host, .end = AddressAfter(host)}); }

HostSet HostsOf(const Prefix& prefix) {
  HostSet hosts = WholeBlockOf(prefix);
  // IPv4 hosts and names lie in blocks of the IPv6 space, but in none of its prefixes.
  for (const Prefix block :
       {Prefix(Address::V4(0), 96), Prefix({.high = Address::kNameBlock << 48}, 16)}) {
    if (prefix.length() < block.length()) hosts = hosts.Without(WholeBlockOf(block));
  }
  return hosts;
}

HostSet HostsOf(std::span<const Prefix> prefixes) {
  std::vector<HostSet> sets;
  sets.reserve(prefixes.size());
  for (const Prefix& prefix : prefixes) sets.push_back(HostsOf(prefix));
  return HostSet::UnionOf(std::move(sets));
}

std::optional<Address> OnlyHostOf(const HostSet& hosts) {
  if (hosts.IsEverything()) return std::nullopt;
  const std::vector<HostSet::Range> ranges = hosts.Ranges();
  if (ranges.size() != 1 || ranges[0].end != AddressAfter(ranges[0].first)) return std::nullopt;
  return ranges[0].first;
}

}  // namespace hostgraph
