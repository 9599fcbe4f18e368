#pragma once

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

Skipped DecodeWifi(Frame frame, Decoding& decoding);
Skipped DecodeRadiotap(Frame frame, Decoding& decoding);

// The first subframe of an A-MSDU. The others are left in `more_subframes`.
Skipped DecodeWifiSubframe(Frame frame, Decoding& decoding);

}  // namespace hostgraph
