#include "daemon/inputs/flows/flow.h"

#include <algorithm>

#include "core/model/service.h"

namespace hostgraph {
namespace {

Role RoleOf(const Flow& flow) {
  if (protocol::IsIcmp(flow.protocol)) {
    if (!flow.icmp_type && !flow.ports) return Role::kInitiating;
    const int type = flow.icmp_type ? *flow.icmp_type : flow.ports->dst >> 8;
    return type == protocol::EchoRequestOf(flow.protocol) ? Role::kInitiating : Role::kFollowing;
  }
  const bool has_ports = flow.ports && (flow.ports->src != 0 || flow.ports->dst != 0);
  if (!protocol::HasPorts(flow.protocol) || !has_ports) return Role::kInitiating;
  return flow.src_is_client && flow.protocol == protocol::kTcp ? Role::kSyn : Role::kByPorts;
}

Traffic WithAPacket(Traffic traffic) {
  return {.bytes = traffic.bytes, .packets = std::max<uint64_t>(traffic.packets, 1)};
}

bool IsTooLarge(Traffic traffic) {
  return std::max(traffic.bytes, traffic.packets) > kLargestCount;
}

}  // namespace

Packet ForwardPacket(const Flow& flow) {
  const Flow::Ports ports = flow.ports.value_or(Flow::Ports{});
  return {.time = flow.end,
          .src = flow.src,
          .dst = flow.dst,
          .traffic = WithAPacket(flow.forward),
          .src_port = ports.src,
          .dst_port = ports.dst,
          .protocol = flow.protocol,
          .role = RoleOf(flow),
          .lasted = flow.end - flow.start};
}

Packet ReversePacket(const Flow& flow) {
  Packet reply = ReplyTo(ForwardPacket(flow));
  reply.traffic = WithAPacket(flow.reverse);
  return reply;
}

Traffic Scaled(Traffic traffic, uint64_t rate) {
  const auto scale = [&](uint64_t count) {
    return __builtin_mul_overflow(count, rate, &count) ? UINT64_MAX : count;
  };
  return {.bytes = scale(traffic.bytes), .packets = scale(traffic.packets)};
}

void AddExportedFlow(Flow flow, uint64_t sampling_rate, Time now, PacketBatch& batch) {
  ++batch.flows[FlowEvent::kRecord];
  if (flow.forward == Traffic{} && flow.reverse == Traffic{}) {
    batch.SkipFrame(Skip::kNoTraffic);
    return;
  }
  if (IsTooLarge(Scaled(flow.forward, sampling_rate)) ||
      IsTooLarge(Scaled(flow.reverse, sampling_rate))) {
    batch.SkipFrame(Skip::kMalformed);
    return;
  }
  flow.end = std::clamp(flow.end, kEarliestTime, now);
  flow.start = std::clamp(flow.start, kEarliestTime, flow.end);
  ForEachDirection(flow, [&](Packet packet) {
    packet.traffic = Scaled(packet.traffic, sampling_rate);
    batch.Add(packet);
  });
}

}  // namespace hostgraph
