#pragma once

#include "core/model/packet.h"
#include "core/model/service.h"
#include "daemon/inputs/frames/frame.h"
#include "daemon/inputs/frames/ip.h"

namespace hostgraph {

// A shortcut for nearly every frame of a real link: whole TCP or UDP packets in plain IPv4 or IPv6
// on Ethernet. It fills what DecodeEthernet would, or returns false and leaves the frame to that.
[[gnu::always_inline]] inline bool DecodeCommonFrame(Frame frame, Packet& packet) {
  constexpr size_t kIp = 14;

  if (!frame.Has(kIp + kV4HeaderBytes + kThroughTcpFlags)) return false;
  const uint32_t type_and_version = frame.U32(12) >> 8;
  size_t header_bytes = kV4HeaderBytes;
  size_t length = 0;
  uint8_t number = 0;
  if (type_and_version == 0x080045 && (frame.U16(kIp + 6) & 0x1fff) == 0) {
    packet.src = Address::V4(frame.U32(kIp + 12));
    packet.dst = Address::V4(frame.U32(kIp + 16));
    length = frame.U16(kIp + 2);
    number = frame.U8(kIp + 9);
  } else if (type_and_version >> 4 == 0x86dd6 &&
             frame.Has(kIp + kV6HeaderBytes + kThroughTcpFlags)) {
    packet.src = frame.V6Address(kIp + 8);
    packet.dst = frame.V6Address(kIp + 24);
    header_bytes = kV6HeaderBytes;
    length = kV6HeaderBytes + frame.U16(kIp + 4);
    number = frame.U8(kIp + 6);
  } else {
    return false;
  }

  // One comparison for both protocols, which come in no order that could be predicted.
  if ((number ^ protocol::kTcp) * (number ^ protocol::kUdp) != 0) return false;
  if (length < header_bytes + kThroughTcpFlags) return false;
  const Frame segment = frame.Drop(kIp + header_bytes);
  packet.traffic = {.bytes = length, .packets = 1};
  packet.src_port = segment.U16(0);
  packet.dst_port = segment.U16(2);
  packet.protocol = number;
  ReadSignal(segment, length - header_bytes, number == protocol::kTcp, packet);
  return true;
}

// Whether more than `bytes` are captured of the segment in a frame that DecodeCommonFrame has
// taken. Without a branch, as IPv4 and IPv6 come in no order that could be predicted.
[[gnu::always_inline]] inline bool HasSegmentBeyond(Frame frame, size_t bytes) {
  constexpr size_t kIp = 14;
  const size_t is_v6 = (frame.U8(kIp) >> 5) & 1U;
  return frame.Has(kIp + kV4HeaderBytes + (is_v6 * (kV6HeaderBytes - kV4HeaderBytes)) + bytes + 1);
}

// From the TCP or UDP header on, of a frame that DecodeCommonFrame has made `packet` of.
[[gnu::always_inline]] inline Frame SegmentOfCommonFrame(Frame frame, const Packet& packet) {
  constexpr size_t kIp = 14;
  const size_t header_bytes = frame.U8(kIp) == 0x45 ? kV4HeaderBytes : kV6HeaderBytes;
  return frame.Drop(kIp).Limit(packet.traffic.bytes).Drop(header_bytes);
}

}  // namespace hostgraph
