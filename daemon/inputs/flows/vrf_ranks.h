#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/structures/aging_map.h"
#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// Numbers the VRFs in which an exporter sees the same addresses and ports, in the order in which
// they come. Their ids would not do: each exporter has its own, and would never match another.
class VrfRanks {
 public:
  explicit VrfRanks(size_t memory_bytes) : vrfs_(memory_bytes / 128) {}

  // Of the VRF that a record names, or zero. `conversation` is a hash of the exporter, addresses
  // and
  // ports.
  uint8_t RankOf(uint64_t conversation, const Fields& fields);

 private:
  uint8_t RankAmong(uint64_t list, uint64_t vrf);

  AgingMap<std::array<uint32_t, 4>> vrfs_;  // Zero is a free slot.
};

}  // namespace hostgraph
