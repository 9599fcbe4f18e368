#include "daemon/inputs/frames/wrapping_advisor.h"

#include <algorithm>
#include <array>

#include "daemon/inputs/frames/tunnel.h"

namespace hostgraph {
namespace {

constexpr uint64_t kPacketsToJudgeBy = 200;
constexpr uint64_t kFirstBatches = 256;
constexpr uint64_t kThenEvery = 64;
constexpr auto kUsualFlowPorts = std::to_array<uint16_t>({2055, 4739, 6343, 9995, 9996});

}  // namespace

void WrappingAdvisor::Observe(std::span<const Packet> packets, bool at_end,
                              const DecodeOptions& options) {
  ++batches_;
  if (batches_ > kFirstBatches && batches_ % kThenEvery != 0) return;
  for (const Packet& packet : packets) {
    ++packets_;
    if (FindTunnelDecoder(packet, options.tunnels) != nullptr) ++tunnelled_;
    if (packet.protocol == protocol::kUdp &&
        std::ranges::count(kUsualFlowPorts, packet.dst_port) > 0) {
      ++exports_;
    }
  }
  if (packets_ < kPacketsToJudgeBy && !at_end) return;
  if (2 * tunnelled_ > packets_ && !options.decapsulate) {
    options.warn(
        "most of its packets are tunnelled; to count what they carry, set decapsulate=true");
  }
  if (2 * exports_ > packets_ && options.flow_ports.empty()) {
    options.warn("most of its packets are flow exports; to count those flows, give --flows");
  }
}

}  // namespace hostgraph
