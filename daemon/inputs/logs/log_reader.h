#pragma once

#include <memory>

#include "daemon/inputs/files/block_reader.h"
#include "daemon/inputs/files/packet_reader.h"

namespace hostgraph {

// For any text: a known log, or an edge list. Fails if it is neither.
Result<std::unique_ptr<PacketReader>> OpenLog(BlockReader input, const ReadOptions& options);

}  // namespace hostgraph
