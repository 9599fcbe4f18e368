#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/names/dhcp_exchanges.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

inline constexpr uint16_t kDhcpV6ServerPort = 547;

// Gives a client's name (RFC 4704) to the address in the server's reply (RFC 8415). The MAC address
// in a client's id may be that of another interface, and is not taken.
void LearnFromDhcpV6(std::string_view message, DhcpExchanges& exchanges, const Statement& says);

}  // namespace hostgraph
