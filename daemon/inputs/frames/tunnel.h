#pragma once

#include "config/settings.h"
#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

inline constexpr int kMaxTunnelDepth = 4;

// For the IP payload of a packet that is a tunnel by its protocol or port. Null for any other.
LinkDecoder FindTunnelDecoder(const Packet& packet, const Settings::Tunnels& ports);

// Replaces the decoded packet by the innermost IP packet that it carries, if there is one.
void Decapsulate(Decoding& decoding, const Settings::Tunnels& ports);

}  // namespace hostgraph
