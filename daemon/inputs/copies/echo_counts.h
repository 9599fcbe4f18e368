#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/model/packet.h"
#include "daemon/inputs/copies/sight_table.h"
#include "daemon/inputs/frames/fingerprint.h"

namespace hostgraph {

// How often a mirror port or a capture tool repeats each packet of a TCP connection. Without an IP
// id, a burst of equal ACKs or resets looks just like such echoes, so the other packets must tell.
class EchoCounts {
 public:
  EchoCounts(size_t memory_bytes, uint64_t seed);

  // How many echoes this packet can have at one place.
  uint32_t MostOf(const Packet& packet, Fingerprint print);

  // The packet has had so many until now.
  void Learn(const Packet& packet, Fingerprint print, uint32_t echoes);

  size_t MemoryBytes() const { return table_.MemoryBytes(); }

 private:
  using ByDirection = std::array<std::optional<uint8_t>, 2>;

  SightTable<ByDirection> table_;
};

}  // namespace hostgraph
