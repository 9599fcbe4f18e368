#pragma once

#include <array>
#include <optional>

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

inline constexpr size_t kV4HeaderBytes = 20;
inline constexpr size_t kV6HeaderBytes = 40;

namespace tcp_flag {
inline constexpr uint32_t kFin = 0x01;
inline constexpr uint32_t kSyn = 0x02;
inline constexpr uint32_t kReset = 0x04;
inline constexpr uint32_t kPush = 0x08;
inline constexpr uint32_t kAck = 0x10;
}  // namespace tcp_flag

// By a segment's five lowest flags, with "has payload" in the place of PSH.
inline constexpr auto kSegmentSignals = [] {
  using namespace tcp_flag;  // NOLINT(google-build-using-namespace)
  const auto signal_of = [](uint32_t flags) {
    if ((flags & kReset) != 0) return Signal::kReset;
    if ((flags & kSyn) != 0) return (flags & kAck) != 0 ? Signal::kSynAck : Signal::kSyn;
    if ((flags & kPush) != 0) return Signal::kData;
    if ((flags & kAck) == 0) return Signal::kProbe;
    return (flags & kFin) != 0 ? Signal::kFin : Signal::kAck;
  };
  std::array<Signal, 32> signals{};
  for (uint32_t flags = 0; flags < signals.size(); ++flags) signals[flags] = signal_of(flags);
  return signals;
}();

inline constexpr size_t kThroughTcpFlags = 14;

// Reads the signal and the sequence number of TCP or UDP, without a branch. `segment` has at least
// kThroughTcpFlags bytes, and was `length` long.
inline void ReadSignal(Frame segment, size_t length, bool is_tcp, Packet& packet) {
  const uint32_t payload = length > size_t{4} * (segment.U8(12) >> 4) ? tcp_flag::kPush : 0;
  const uint32_t flags = (segment.U8(13) & 0x17U) | payload;
  static_assert(Signal::kData == Signal{0});
  packet.signal = static_cast<Signal>(static_cast<int>(kSegmentSignals[flags]) * (is_tcp ? 1 : 0));
  packet.sequence = segment.U32(4) * (packet.signal == Signal::kSyn ? 1 : 0);
}

inline Signal SignalOfIcmpType(uint8_t icmp, int type) {
  if (type == protocol::EchoRequestOf(icmp)) return Signal::kEchoRequest;
  return type == protocol::EchoReplyOf(icmp) ? Signal::kEchoReply : Signal::kUnconnected;
}

// `frame` starts with an IPv4 or IPv6 header; its version field tells which.
Skipped DecodeIp(Frame frame, Decoding& decoding);

// If the decoded packet is an ICMP "unreachable", what it says about the packet that it quotes.
std::optional<Packet> UndeliverableOf(const Decoding& decoding);

}  // namespace hostgraph
