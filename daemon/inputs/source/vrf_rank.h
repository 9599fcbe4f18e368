#pragma once

#include <cstdint>

#include "core/model/packet.h"

namespace hostgraph {

// Which of several VRFs, in which one exporter has seen the same addresses and ports, a flow is of.
// It travels to the intake in the high byte of `sequence`, so that Packet need not grow.
inline constexpr uint32_t kVrfRankShift = 24;

constexpr uint32_t WithVrfRank(uint32_t sequence, uint8_t rank) {
  return (sequence % (1U << kVrfRankShift)) | (uint32_t{rank} << kVrfRankShift);
}

// Of a flow, a row or a sample. A verdict's sequence is all its row's number.
inline uint32_t VrfRankOf(const Packet& report) {
  return report.claims.evidence == Claims::Evidence::kVerdict ? 0
                                                              : report.sequence >> kVrfRankShift;
}

}  // namespace hostgraph
