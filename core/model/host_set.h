#pragma once

#include <optional>
#include <span>

#include "core/model/address.h"
#include "core/model/range_set.h"

namespace hostgraph {

using HostSet = RangeSet<Address>;

HostSet HostsOf(Address host);
HostSet HostsOf(const Prefix& prefix);
HostSet HostsOf(std::span<const Prefix> prefixes);

// Nothing, unless it has exactly one.
std::optional<Address> OnlyHostOf(const HostSet& hosts);

}  // namespace hostgraph
