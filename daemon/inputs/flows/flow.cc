#include "daemon/inputs/flows/flow.h"

#include <algorithm>
#include <cmath>

#include "core/model/service.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/source/vrf_rank.h"

namespace hostgraph {
namespace {

using Evidence = Claims::Evidence;

// The largest reset is IPv6's, of 60 bytes. A SYN with every option stays within 100.
bool IsLargerThan(uint64_t bytes_each, Traffic traffic) {
  // Where packets are not counted, they may be a SYN and all its repeats.
  constexpr uint64_t kMostSyns = 7;
  return traffic.bytes / (traffic.packets > 0 ? traffic.packets : kMostSyns) > bytes_each;
}

// From all the flags that a flow has sent, in whichever packets.
Signal SignalOfTcpFlags(uint32_t flags, Traffic traffic) {
  const auto has = [&](uint32_t any_of) { return (flags & any_of) != 0; };
  if (has(tcp_flag::kSyn) && !has(tcp_flag::kAck)) return Signal::kSyn;
  if (has(tcp_flag::kSyn)) {
    // A client needs two packets to send both.
    if (traffic.packets == 1) return Signal::kSynAck;
    return has(tcp_flag::kFin | tcp_flag::kReset) ? Signal::kOpenedAndClosed : Signal::kOpened;
  }
  if (has(tcp_flag::kAck) && IsLargerThan(100, traffic)) return Signal::kData;
  if (has(tcp_flag::kAck) && has(tcp_flag::kPush)) return Signal::kData;
  return kSegmentSignals[flags & 0x17];
}

Signal SignalOf(const Flow& flow, bool is_reverse, Traffic traffic) {
  if (protocol::IsIcmp(flow.protocol) && (flow.icmp_type || flow.ports)) {
    const Signal signal =
        SignalOfIcmpType(flow.protocol, flow.icmp_type ? *flow.icmp_type : flow.ports->dst >> 8);
    if (signal == Signal::kUnconnected) return signal;
    if (flow.was_stopped && !is_reverse) return Signal::kDenied;
    return (signal == Signal::kEchoRequest) != is_reverse ? Signal::kEchoRequest
                                                          : Signal::kEchoReply;
  }
  // Exporters give a later fragment the ports zero.
  const bool has_zero_ports = flow.ports && flow.ports->src == 0 && flow.ports->dst == 0;
  if (protocol::HasPorts(flow.protocol) && has_zero_ports && flow.row == 0)
    return Signal::kUnconnected;
  if (flow.was_stopped && !is_reverse) return Signal::kDenied;
  if (flow.protocol != protocol::kTcp) return Signal::kData;
  const uint8_t flags = is_reverse ? flow.reverse_tcp_flags : flow.tcp_flags;
  if (flags != 0) return SignalOfTcpFlags(flags, traffic);
  return flow.claims.evidence == Evidence::kFlow && IsLargerThan(is_reverse ? 60 : 100, traffic)
             ? Signal::kData
             : Signal::kOpaque;
}

Traffic WithAPacket(Traffic traffic) {
  return {.bytes = traffic.bytes, .packets = std::max<uint64_t>(traffic.packets, 1)};
}

bool IsTooLarge(Traffic traffic) {
  return std::max(traffic.bytes, traffic.packets) > kLargestCount;
}

}  // namespace

Packet ForwardPacket(const Flow& flow) {
  const Flow::Ports ports =
      protocol::HasPorts(flow.protocol) ? flow.ports.value_or(Flow::Ports{}) : Flow::Ports{};
  Packet packet{.time = flow.end,
                .src = flow.src,
                .dst = flow.dst,
                .traffic = WithAPacket(flow.forward),
                .src_port = ports.src,
                .dst_port = ports.dst,
                .protocol = flow.protocol,
                .lasted = flow.end - flow.start,
                .claims = flow.claims};
  packet.signal = SignalOf(flow, /*is_reverse=*/false, flow.forward);

  if (flow.claims.evidence == Evidence::kFlow)
    packet.sequence =
        static_cast<uint32_t>(flow.start.time_since_epoch() / std::chrono::microseconds(1));
  packet.sequence = flow.claims.evidence == Evidence::kVerdict
                        ? flow.row
                        : WithVrfRank(packet.sequence, flow.vrf_rank);
  // What was stopped still shows by its flags or its type that it was a call.
  const bool is_call = (flow.tcp_flags & (tcp_flag::kSyn | tcp_flag::kAck)) == tcp_flag::kSyn ||
                       protocol::IsIcmp(flow.protocol);
  if (packet.signal == Signal::kDenied && is_call) packet.claims.sender = Claims::Sender::kClient;
  return packet;
}

Packet ReversePacket(const Flow& flow) {
  Packet reply = ReplyTo(ForwardPacket(flow));
  reply.traffic = WithAPacket(flow.reverse);
  reply.signal = SignalOf(flow, /*is_reverse=*/true, flow.reverse);
  return reply;
}

Traffic Scaled(Traffic traffic, double rate) {
  if (rate == 1) return traffic;
  const auto scale = [&](uint64_t count) {
    // A long double holds every count exactly.
    const long double product =
        std::round(static_cast<long double>(count) * static_cast<long double>(rate));
    return product < 0x1p64L ? static_cast<uint64_t>(product) : UINT64_MAX;
  };
  return {.bytes = scale(traffic.bytes), .packets = scale(traffic.packets)};
}

void AddExportedFlow(Flow flow, double sampling_rate, Time now, PacketBatch& batch) {
  ++batch.flows[FlowEvent::kRecord];
  if (flow.forward == Traffic{} && flow.reverse == Traffic{} && !flow.was_stopped) {
    batch.SkipFrame(Skip::kNoTraffic);
    return;
  }
  if (IsTooLarge(Scaled(flow.forward, sampling_rate)) ||
      IsTooLarge(Scaled(flow.reverse, sampling_rate))) {
    batch.SkipFrame(Skip::kMalformed);
    return;
  }
  if (sampling_rate > 1) flow.claims.evidence = Evidence::kPartial;
  flow.end = std::clamp(flow.end, kEarliestTime, now);
  flow.start = std::clamp(flow.start, kEarliestTime, flow.end);
  ForEachDirection(flow, [&](Packet packet) {
    packet.traffic = Scaled(packet.traffic, sampling_rate);
    batch.Add(packet);
  });
}

}  // namespace hostgraph
