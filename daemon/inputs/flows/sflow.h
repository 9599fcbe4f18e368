#pragma once

#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/flows/sampled_frame.h"

namespace hostgraph {

// sFlow version 5. Fills in the rest of `header`; false if there is none.
bool DecodeSflow(Frame datagram, const FlowOptions& options, ExportHeader& header,
                 PacketBatch& batch);

}  // namespace hostgraph
