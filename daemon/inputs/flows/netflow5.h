#pragma once

#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/frames/frame.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// Fills in the rest of `header`, and returns the number of records. Nothing, if there is no header.
std::optional<uint32_t> DecodeNetflow5(Frame datagram, ExportHeader& header, PacketBatch& batch);

}  // namespace hostgraph
