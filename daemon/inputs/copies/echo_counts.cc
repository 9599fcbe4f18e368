#include "daemon/inputs/copies/echo_counts.h"

#include <algorithm>
#include <chrono>
#include <tuple>

namespace hostgraph {
namespace {

bool MayComeInBursts(const Packet& packet, Fingerprint print) {
  return !print.has_id && (packet.signal == Signal::kAck || packet.signal == Signal::kReset);
}

size_t WayOf(const Packet& packet) {
  return std::tie(packet.src, packet.src_port) < std::tie(packet.dst, packet.dst_port) ? 0 : 1;
}

// The same for both directions.
Packet FromLowerEnd(const Packet& packet) { return WayOf(packet) == 0 ? packet : ReplyTo(packet); }

}  // namespace

EchoCounts::EchoCounts(size_t memory_bytes, uint64_t seed)
    : table_({.memory_bytes = memory_bytes, .seed = seed, .lifetime = std::chrono::minutes(10)}) {}

uint32_t EchoCounts::MostOf(const Packet& packet, Fingerprint print) {
  if (!MayComeInBursts(packet, print)) return UINT32_MAX;
  const size_t way = WayOf(packet);
  // The end that receives a download may send nothing but ACKs.
  return table_.Update(FromLowerEnd(packet), packet.source, [&](const ByDirection& known) {
    return known[way].value_or(known[way ^ 1].value_or(0));
  });
}

void EchoCounts::Learn(const Packet& packet, Fingerprint print, uint32_t echoes) {
  if (packet.protocol != protocol::kTcp || MayComeInBursts(packet, print)) return;
  // Most packets have an id and no echo, and need not pay for this table.
  if (print.has_id && echoes == 0) return;
  const auto seen = static_cast<uint8_t>(std::min<uint32_t>(echoes, UINT8_MAX));
  table_.Update(FromLowerEnd(packet), packet.source, [&](ByDirection& known) {
    std::optional<uint8_t>& most = known[WayOf(packet)];
    most = std::max(most.value_or(0), seen);
    return most;
  });
}

}  // namespace hostgraph
