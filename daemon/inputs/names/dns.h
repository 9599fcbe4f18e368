#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/names/statement.h"

namespace hostgraph {

inline constexpr uint16_t kDnsPort = 53;

// Gives the name that was asked for to the addresses at the end of its chain of aliases, or the
// name that was found to the address that was asked about.
void LearnFromDns(std::string_view message, const Statement& says);

// For a segment, in which each message follows its length.
void LearnFromDnsOverTcp(std::string_view payload, const Statement& says);

}  // namespace hostgraph
