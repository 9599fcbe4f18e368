#pragma once

#include <memory>

#include "daemon/inputs/files/block_reader.h"
#include "daemon/inputs/files/packet_reader.h"

namespace hostgraph {

// Reads a text table with one flow a row, in any order. Fails if it is not text, or if its first
// lines have rows and none of them can be read.
Result<std::unique_ptr<PacketReader>> OpenEdgeList(BlockReader input, const ReadOptions& options);

}  // namespace hostgraph
