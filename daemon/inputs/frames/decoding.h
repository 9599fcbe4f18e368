#pragma once

#include "core/model/packet.h"
#include "daemon/inputs/frames/frame.h"

namespace hostgraph {

// One frame on its way through the decoders.
struct Decoding {
  // Headers can nest without end, so each one that may hold another asks first.
  bool MayNest() { return ++nested <= kMaxNested; }

  static constexpr int kMaxNested = 16;

  Packet& packet;          // Gets everything but its time and source.
  Frame ip{};              // From the IP header on.
  Frame payload{};         // What follows the IP headers. Empty in a later fragment.
  Frame more_subframes{};  // Of an 802.11 frame that aggregates several.
  Frame arp{};             // Where the frame or its tunnel holds ARP instead of IP.
  int nested = 0;
};

using LinkDecoder = Skipped (*)(Frame frame, Decoding& decoding);

}  // namespace hostgraph
