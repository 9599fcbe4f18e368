#pragma once

#include <cstddef>
#include <vector>

#include "daemon/extract/frame_spool.h"
#include "daemon/extract/packet_selection.h"

namespace hostgraph {

struct FrameChoice {
  std::vector<bool> is_wanted;  // For each frame of the spool.
  // Wanted only because their datagram is. The graph counts them without a port or a connection.
  size_t later_fragments = 0;
};

// `spool` is sorted, and has every frame that the selection depends on.
Result<FrameChoice> ChooseFrames(FrameSpool& spool, const PacketSelection& selection,
                                 const Settings& settings);

}  // namespace hostgraph
