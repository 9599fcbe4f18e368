#pragma once

#include <string_view>

#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// Takes the sender's addresses (RFC 826).
void LearnFromArp(std::string_view message, const Statement& says);

// Takes the link-layer address in an ICMPv6 solicitation or advertisement (RFC 4861).
void LearnFromNeighbourDiscovery(std::string_view message, const Statement& says);

}  // namespace hostgraph
