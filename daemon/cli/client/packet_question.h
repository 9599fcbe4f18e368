#pragma once

#include "config/settings.h"
#include "daemon/cli/client/daemon_client.h"
#include "daemon/cli/common/command.h"
#include "daemon/extract/packet_selection.h"

namespace hostgraph::cli {

// The arguments that say which packets are wanted.
Arguments PacketArguments();

// Refuses those that do not go together.
Result<> CheckPacketArguments(const ArgumentValues& values);

// Only a path, a name, or a time that depends on the clock makes it necessary to build the graph.
bool NeedsGraph(const ArgumentValues& values, const Settings& settings);

// `graph` is asked only if it is needed.
ClientResult<PacketSelection> SelectPackets(ArgumentValues values, const Settings& settings,
                                            DaemonClient& graph);

}  // namespace hostgraph::cli
