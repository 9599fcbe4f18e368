#pragma once

#include <memory>

#include "daemon/inputs/files/packet_reader.h"

namespace hostgraph {

// Reads all of `file`, and returns a reader of the same packets in time order. Fails if they fit
// neither into the options' `sort_bytes` nor into $TMPDIR.
Result<std::unique_ptr<PacketReader>> SortPackets(PacketReader& file, const ReadOptions& options);

}  // namespace hostgraph
