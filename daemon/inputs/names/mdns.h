#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/names/statement.h"

namespace hostgraph {

inline constexpr uint16_t kMdnsPort = 5353;

// Takes the addresses of names under .local from a response (RFC 6762).
void LearnFromMdns(std::string_view message, const Statement& says);

}  // namespace hostgraph
