#pragma once

#include <cstdint>

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

// What tells the copies of a captured packet from other packets between the same ports. It travels
// to the intake in fields that such a packet leaves unused, so that Packet need not grow.
struct Fingerprint {
  // `interface` numbers the interfaces of one source.
  static Fingerprint Take(const Decoding& decoding, Frame frame, uint32_t link_type,
                          uint32_t interface);

  static bool IsOn(const Packet& packet) {
    return packet.claims.evidence == Claims::Evidence::kPacket && packet.claims.observer != 0;
  }
  void PutOn(Packet& packet) const;
  // Leaves the packet as it was decoded.
  static Fingerprint RemoveFrom(Packet& packet);

  uint32_t content = 0;  // A hash of what no router changes. A SYN's is its sequence number.
  uint16_t place = 0;    // A hash of the interface, the link header and the TTL, of 14 bits.
  bool has_id = false;   // Its sender numbers its packets, so that even repeated ones differ.
};

}  // namespace hostgraph
