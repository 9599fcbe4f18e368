#pragma once

#include <optional>

#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// A conversation as an exporter or a log reports it.
struct Flow {
  struct Ports {
    uint16_t src = 0;
    uint16_t dst = 0;
  };

  Time start{};
  Time end{};
  Address src{};
  Address dst{};
  uint8_t protocol = 0;
  std::optional<Ports> ports{};
  std::optional<uint8_t> icmp_type{};  // By default from the destination port, as in NetFlow.
  Claims claims{.evidence = Claims::Evidence::kFlow};  // Of the forward direction.
  // All that each direction has sent. Zero if the input does not say.
  uint8_t tcp_flags = 0;
  uint8_t reverse_tcp_flags = 0;
  bool was_stopped = false;  // By a firewall or a router.
  uint8_t vrf_rank = 0;      // See vrf_rank.h.
  uint32_t row = 0;          // In a log.
  Traffic forward{};
  Traffic reverse{};
};

// Bytes without packets count as one packet, and so does an attempt that was stopped.
Packet ForwardPacket(const Flow& flow);
Packet ReversePacket(const Flow& flow);

// Calls `add(packet)` for each direction that has traffic.
template <typename Sink>
void ForEachDirection(const Flow& flow, Sink add) {
  if (flow.forward != Traffic{} || flow.was_stopped) add(ForwardPacket(flow));
  if (flow.reverse != Traffic{}) add(ReversePacket(flow));
}

// No flow is that large. A counter that says so is damaged, and would make every sum wrap.
inline constexpr uint64_t kLargestCount = uint64_t{1} << 56;

// Multiplies by a sampling rate, and rounds. A product that does not fit sticks at the largest
// value.
Traffic Scaled(Traffic traffic, double rate);

// Adds an exported flow that arrived at `now`, which is also the latest that it can have ended.
void AddExportedFlow(Flow flow, double sampling_rate, Time now, PacketBatch& batch);

}  // namespace hostgraph
