#include "daemon/inputs/frames/ip.h"

#include "core/model/service.h"

namespace hostgraph {
namespace {

// IPv6 extension headers (RFC 8200).
constexpr uint8_t kHopByHop = 0;
constexpr uint8_t kRouting = 43;
constexpr uint8_t kFragment = 44;
constexpr uint8_t kAuthentication = 51;
constexpr uint8_t kNoNextHeader = 59;
constexpr uint8_t kDestinationOptions = 60;

Role TcpRole(Frame segment) {
  constexpr size_t kFlagsOffset = 13;
  return segment.Has(kFlagsOffset + 1) ? RoleOfTcpFlags(segment.U8(kFlagsOffset)) : Role::kByPorts;
}

// Where the header is cut off, the packet counts as initiated: it may have been.
inline void DecodeTransport(uint8_t number, Frame payload, Decoding& decoding) {
  Packet& packet = decoding.packet;
  decoding.payload = payload;
  packet.protocol = number;
  packet.role = Role::kInitiating;
  if (protocol::HasPorts(number) && payload.Has(4)) {
    packet.src_port = payload.U16(0);
    packet.dst_port = payload.U16(2);
    packet.role = number == protocol::kTcp ? TcpRole(payload) : Role::kByPorts;
  } else if (protocol::IsIcmp(number) && payload.Has(1)) {
    if (payload.U8(0) != protocol::EchoRequestOf(number)) packet.role = Role::kFollowing;
  }
}

// The first fragment has the header, and has told who initiated.
void DecodeLaterFragment(uint8_t number, Packet& packet) {
  packet.protocol = number;
  packet.role =
      protocol::HasPorts(number) || protocol::IsIcmp(number) ? Role::kFollowing : Role::kInitiating;
}

Skipped DecodeV4(Frame frame, Decoding& decoding) {
  Packet& packet = decoding.packet;
  if (!frame.Has(kV4HeaderBytes)) return Skip::kTruncated;
  const size_t header_bytes = size_t{4} * (frame.U8(0) & 0x0fU);
  // Segmentation offload leaves the length zero.
  const size_t length = frame.U16(2) != 0 ? frame.U16(2) : frame.wire_length();
  if (header_bytes < kV4HeaderBytes || length < header_bytes) return Skip::kMalformed;

  packet.src = Address::V4(frame.U32(12));
  packet.dst = Address::V4(frame.U32(16));
  packet.traffic = {.bytes = length, .packets = 1};
  if ((frame.U16(6) & 0x1fff) != 0) {
    DecodeLaterFragment(frame.U8(9), packet);
  } else {
    DecodeTransport(frame.U8(9), frame.Limit(length).DropOrEmpty(header_bytes), decoding);
  }
  return {};
}

// Zero for anything but an extension header. `header` has at least two bytes.
size_t ExtensionBytes(uint8_t number, Frame header) {
  switch (number) {
    case kHopByHop:
    case kRouting:
    case kDestinationOptions:
      return 8 * (size_t{header.U8(1)} + 1);
    case kFragment:
      return 8;
    case kAuthentication:
      return 4 * (size_t{header.U8(1)} + 2);
    default:
      return 0;
  }
}

Skipped DecodeV6(Frame frame, Decoding& decoding) {
  Packet& packet = decoding.packet;
  if (!frame.Has(kV6HeaderBytes)) return Skip::kTruncated;
  uint8_t next = frame.U8(6);
  // Offload and jumbograms leave the length zero; so does a packet that really has no payload.
  const bool has_length = frame.U16(4) != 0 || next == kNoNextHeader;
  const size_t length = has_length ? kV6HeaderBytes + frame.U16(4) : frame.wire_length();
  packet.src = frame.V6Address(8);
  packet.dst = frame.V6Address(24);
  packet.traffic = {.bytes = length, .packets = 1};

  Frame rest = frame.Limit(length).Drop(kV6HeaderBytes);
  while (rest.Has(2)) {
    const size_t bytes = ExtensionBytes(next, rest);
    if (bytes == 0) break;
    if (next == kFragment && rest.Has(4) && (rest.U16(2) & 0xfff8) != 0) {
      DecodeLaterFragment(rest.U8(0), packet);
      return {};
    }
    next = rest.U8(0);
    rest = rest.DropOrEmpty(bytes);
  }
  DecodeTransport(next, rest, decoding);
  return {};
}

}  // namespace

Skipped DecodeIp(Frame frame, Decoding& decoding) {
  if (!frame.Has(1)) return Skip::kTruncated;
  switch (frame.U8(0) >> 4) {
    case 4:
      return DecodeV4(frame, decoding);
    case 6:
      return DecodeV6(frame, decoding);
    default:
      return Skip::kMalformed;
  }
}

}  // namespace hostgraph
