#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/names/dhcp_exchanges.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

inline constexpr uint16_t kDhcpServerPort = 67;

// Gives a client's names and MAC address to the address that a server has acknowledged, or that the
// client already sends from (RFC 2131).
void LearnFromDhcp(std::string_view message, DhcpExchanges& exchanges, const Statement& says);

}  // namespace hostgraph
