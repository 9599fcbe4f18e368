#pragma once

#include <optional>

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

Skipped DecodeWifi(Frame frame, Decoding& decoding);
Skipped DecodeRadiotap(Frame frame, Decoding& decoding);

// The LLC header and what follows, if this is plainly an 802.11 data frame. A driver that has
// decrypted it may have left it marked as protected.
std::optional<Frame> ReadableWifiBody(Frame frame);

// The first subframe of an A-MSDU. The others are left in `more_subframes`.
Skipped DecodeWifiSubframe(Frame frame, Decoding& decoding);

}  // namespace hostgraph
