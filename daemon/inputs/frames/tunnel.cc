#include "daemon/inputs/frames/tunnel.h"

#include <algorithm>
#include <bit>

#include "daemon/inputs/frames/ethernet.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/frames/wifi.h"

namespace hostgraph {
namespace {

constexpr size_t kUdpHeaderBytes = 8;

Skipped DecodeErspan3(Frame frame, Decoding& decoding) {
  if (!frame.Has(12)) return Skip::kTruncated;
  const bool has_subheader = (frame.U8(11) & 1) != 0;
  const Frame mirrored = frame.DropOrEmpty(has_subheader ? 20 : 12);
  switch ((frame.U8(10) >> 2) & 0x1f) {
    case 0:
      return DecodeEthernet(mirrored, decoding);
    case 2:
      return DecodeIp(mirrored, decoding);
    default:
      return Skip::kNotIp;
  }
}

Skipped DecodeGre(Frame frame, Decoding& decoding) {
  if (!frame.Has(4)) return Skip::kTruncated;
  const uint16_t flags = frame.U16(0);
  const bool has_routing = (flags & 0x4000) != 0;
  const bool has_sequence = (flags & 0x1000) != 0;
  if (has_routing) return Skip::kNotIp;
  // Checksum, key, sequence number and acknowledgement take four bytes each.
  const Frame payload = frame.DropOrEmpty(size_t{4} * (1 + std::popcount(flags & 0xb080U)));
  switch (const uint16_t type = frame.U16(2)) {
    case 0x88be:  // ERSPAN I has neither a sequence number nor a header; II has both.
      return DecodeEthernet(payload.DropOrEmpty(has_sequence ? 8 : 0), decoding);
    case 0x22eb:
      return DecodeErspan3(payload, decoding);
    default:
      return DecodeEtherType(type, payload, decoding);
  }
}

Skipped DecodeVxlan(Frame frame, Decoding& decoding) {
  const bool has_network_id = frame.Has(8) && (frame.U8(0) & 0x08) != 0;
  return has_network_id ? DecodeEthernet(frame.Drop(8), decoding) : Skip::kNotIp;
}

Skipped DecodeGeneve(Frame frame, Decoding& decoding) {
  if (!frame.Has(8) || (frame.U8(0) >> 6) != 0) return Skip::kNotIp;
  return DecodeEtherType(frame.U16(2), frame.DropOrEmpty(8 + (size_t{4} * frame.U8(0))), decoding);
}

Skipped DecodeGtp(Frame frame, Decoding& decoding) {
  const bool is_user_data = frame.Has(12) && (frame.U8(0) >> 4) == 3 && frame.U8(1) == 0xff;
  if (!is_user_data) return Skip::kNotIp;
  const bool has_options = (frame.U8(0) & 0x07) != 0;
  Frame rest = frame.Drop(has_options ? 12 : 8);
  // Each extension header starts with its length and ends with the type of the next.
  for (bool more = (frame.U8(0) & 0x04) != 0 && frame.U8(11) != 0; more;) {
    const size_t bytes = rest.Has(1) ? size_t{4} * rest.U8(0) : 0;
    if (bytes == 0 || !rest.Has(bytes)) return Skip::kMalformed;
    more = rest.U8(bytes - 1) != 0;
    rest = rest.Drop(bytes);
  }
  return DecodeIp(rest, decoding);
}

Skipped DecodeTzsp(Frame frame, Decoding& decoding) {
  constexpr uint8_t kPadding = 0;
  constexpr uint8_t kEndOfTags = 1;
  const bool holds_frame = frame.Has(4) && frame.U8(0) == 1 && frame.U8(1) <= 1;
  if (!holds_frame) return Skip::kNotIp;
  Frame rest = frame.Drop(4);
  while (rest.Has(2) && rest.U8(0) != kEndOfTags) {
    rest = rest.DropOrEmpty(rest.U8(0) == kPadding ? 1 : 2 + size_t{rest.U8(1)});
  }
  if (frame.U16(2) == 1) return DecodeEthernet(rest.DropOrEmpty(1), decoding);
  return frame.U16(2) == 18 ? DecodeWifi(rest.DropOrEmpty(1), decoding) : Skip::kNotIp;
}

template <LinkDecoder kDecode>
Skipped InUdp(Frame frame, Decoding& decoding) {
  return kDecode(frame.DropOrEmpty(kUdpHeaderBytes), decoding);
}

}  // namespace

LinkDecoder FindTunnelDecoder(const Packet& packet, const Settings::Tunnels& ports) {
  if (packet.protocol == 4 || packet.protocol == 41) return DecodeIp;
  if (packet.protocol == 47) return DecodeGre;
  if (packet.protocol != protocol::kUdp || !packet.has_ports()) return nullptr;
  const auto goes_to = [&](const std::vector<uint16_t>& listed) {
    return std::ranges::find(listed, packet.dst_port) != listed.end();
  };
  if (goes_to(ports.vxlan)) return InUdp<DecodeVxlan>;
  if (goes_to(ports.geneve)) return InUdp<DecodeGeneve>;
  if (goes_to(ports.gtp)) return InUdp<DecodeGtp>;
  return goes_to(ports.tzsp) ? InUdp<DecodeTzsp> : nullptr;
}

void Decapsulate(Decoding& decoding, const Settings::Tunnels& ports) {
  for (int depth = 0; depth < kMaxTunnelDepth; ++depth) {
    const LinkDecoder decode = FindTunnelDecoder(decoding.packet, ports);
    if (decode == nullptr) return;
    Packet inner = decoding.packet;
    Decoding nested{.packet = inner};
    const Skipped reason = decode(decoding.payload, nested);
    decoding.arp = nested.arp;
    if (reason) return;
    decoding.packet = inner;
    decoding.ip = nested.ip;
    decoding.payload = nested.payload;
  }
}

}  // namespace hostgraph
