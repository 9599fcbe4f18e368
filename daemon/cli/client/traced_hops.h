#pragma once

#include "daemon/cli/client/daemon_client.h"
#include "daemon/extract/packet_selection.h"

namespace hostgraph::cli {

// Runs the search of `reach` with these arguments, and returns the hops that it followed: those of
// its path, or without a target each hop by which it could get to a host. In an ordered search, a
// hop counts from when its sender was reached, or backwards until its receiver had to be left.
ClientResult<PacketSelection::Hops> AskForHops(const ArgumentValues& search, Duration resolution,
                                               DaemonClient& client);

}  // namespace hostgraph::cli
