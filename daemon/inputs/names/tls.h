#pragma once

#include <cstdint>
#include <string_view>

#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// What the start of a client's stream shows of its ClientHello (RFC 8446, RFC 6066).
struct ClientHello {
  static ClientHello Parse(std::string_view stream);

  std::string_view server_name{};  // Empty if none was found.
  bool needs_more = false;         // It may be in the bytes that follow.
};

// Names the server that a client greeted, unless the name is an address, or the port is one on
// which proxies listen.
void NameTlsServer(const Endpoint& server, std::string_view name, const Statement& says);

}  // namespace hostgraph
