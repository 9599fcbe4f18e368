#pragma once

#include "daemon/inputs/files/packet_reader.h"

namespace hostgraph {

// Tells the kind of file from its content. The error says why nothing of it can be read.
Result<std::unique_ptr<PacketReader>> OpenPacketReader(std::unique_ptr<ByteStream> stream,
                                                       const ReadOptions& options);

}  // namespace hostgraph
