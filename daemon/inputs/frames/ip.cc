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

constexpr size_t kSctpHeaderBytes = 12;

// SCTP's handshake and its refusal stand for TCP's (RFC 9260, section 3.2).
Signal SignalOfSctpChunk(uint8_t type) {
  constexpr uint8_t kInit = 1;
  constexpr uint8_t kInitAck = 2;
  constexpr uint8_t kAbort = 6;
  if (type == kInit) return Signal::kSyn;
  if (type == kInitAck) return Signal::kSynAck;
  return type == kAbort ? Signal::kReset : Signal::kData;
}

inline void DecodeTransport(uint8_t number, Frame payload, Decoding& decoding) {
  Packet& packet = decoding.packet;
  const bool shows_ports = protocol::HasPorts(number) && payload.Has(4);
  decoding.payload = payload;
  packet.protocol = number;
  packet.src_port = shows_ports ? payload.U16(0) : 0;
  packet.dst_port = shows_ports ? payload.U16(2) : 0;
  packet.signal = number == protocol::kTcp ? Signal::kOpaque : Signal::kData;
  packet.sequence = 0;
  if (number == protocol::kTcp && payload.Has(kThroughTcpFlags)) {
    ReadSignal(payload, payload.wire_length(), /*is_tcp=*/true, packet);
  } else if (number == protocol::kSctp && payload.Has(kSctpHeaderBytes + 1)) {
    packet.signal = SignalOfSctpChunk(payload.U8(kSctpHeaderBytes));
  } else if (protocol::IsIcmp(number)) {
    packet.signal = payload.Has(1) ? SignalOfIcmpType(number, payload.U8(0)) : Signal::kOpaque;
  }
}

// Only the first fragment has the header that tells its connection.
void DecodeLaterFragment(uint8_t number, Packet& packet) {
  packet.protocol = number;
  packet.src_port = packet.dst_port = 0;
  packet.signal = Signal::kUnconnected;
  packet.sequence = 0;
}

// "Fragmentation needed" only asks for smaller packets.
bool SaysUnreachable(uint8_t number, Frame message) {
  constexpr uint8_t kFragmentationNeeded = 4;
  if (number == protocol::kIcmpV6) return message.U8(0) == 1;
  return number == protocol::kIcmp && message.U8(0) == 3 && message.U8(1) != kFragmentationNeeded;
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
  decoding.ip = frame;
  switch (frame.U8(0) >> 4) {
    case 4:
      return DecodeV4(frame, decoding);
    case 6:
      return DecodeV6(frame, decoding);
    default:
      return Skip::kMalformed;
  }
}

std::optional<Packet> UndeliverableOf(const Decoding& decoding) {
  constexpr size_t kIcmpHeaderBytes = 8;
  const Packet& error = decoding.packet;
  if (!decoding.payload.Has(kIcmpHeaderBytes) || !SaysUnreachable(error.protocol, decoding.payload))
    return std::nullopt;
  Packet quoted = error;
  Decoding quote{.packet = quoted};
  if (DecodeIp(decoding.payload.Drop(kIcmpHeaderBytes), quote) || quoted.src != error.dst ||
      quoted.signal == Signal::kUnconnected)
    return std::nullopt;
  if (quoted.signal == Signal::kEchoRequest) quoted.claims.sender = Claims::Sender::kClient;
  quoted.traffic = {};
  quoted.signal = Signal::kUnreachable;
  quoted.sequence = 0;
  return quoted;
}

}  // namespace hostgraph
