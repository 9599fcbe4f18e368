#include "daemon/inputs/frames/ethernet.h"

#include "daemon/inputs/frames/ip.h"

namespace hostgraph {
namespace {

constexpr uint16_t kLargestLength = 1500;  // Up to here, the type field is an 802.3 length.

bool IsVlanTag(uint16_t type) {
  // 802.1Q, 802.1ad, and stacked tags before 802.1ad.
  return type == 0x8100 || type == 0x88a8 || type == 0x9100 || type == 0x9200 || type == 0x9300;
}

// For a header that ends in an EtherType.
Skipped DecodeTag(Frame frame, size_t bytes, Decoding& decoding) {
  if (!frame.Has(bytes)) return Skip::kTruncated;
  return DecodeEtherType(frame.U16(bytes - 2), frame.Drop(bytes), decoding);
}

// It may only sign a frame, and leave it readable.
Skipped DecodeMacsec(Frame frame, Decoding& decoding) {
  if (!frame.Has(1)) return Skip::kTruncated;
  const bool is_changed = (frame.U8(0) & 0x0c) != 0;
  const bool names_channel = (frame.U8(0) & 0x20) != 0;
  return is_changed ? Skip::kEncrypted : DecodeTag(frame, names_channel ? 16 : 8, decoding);
}

Skipped DecodeAristaStamp(Frame frame, Decoding& decoding) {
  if (!frame.Has(4)) return Skip::kTruncated;
  if (frame.U16(0) != 1) return Skip::kNotIp;
  const bool has_48_bits = (frame.U8(3) & 0xf0) == 0x20;
  return DecodeTag(frame, has_48_bits ? 12 : 14, decoding);
}

Skipped DecodeTrill(Frame frame, Decoding& decoding) {
  if (!frame.Has(2)) return Skip::kTruncated;
  const size_t option_words = (frame.U16(0) >> 6) & 0x1fU;
  return DecodeEthernet(frame.DropOrEmpty(6 + (4 * option_words)), decoding);
}

// RFC 8300
Skipped DecodeServiceHeader(Frame frame, Decoding& decoding) {
  if (!frame.Has(4)) return Skip::kTruncated;
  const Frame payload = frame.DropOrEmpty(size_t{4} * (frame.U8(1) & 0x3fU));
  switch (frame.U8(3)) {
    case 1:
    case 2:
      return DecodeIp(payload, decoding);
    case 3:
      return DecodeEthernet(payload, decoding);
    case 5:
      return DecodeMpls(payload, decoding);
    default:
      return Skip::kNotIp;
  }
}

// Whether IP or ARP follows where an Ethernet header and its VLAN tags would announce it.
bool LooksLikeEthernet(Frame frame) {
  Frame rest = frame.DropOrEmpty(12);
  for (int tags = 0; tags < Decoding::kMaxNested && rest.Has(4) && IsVlanTag(rest.U16(0)); ++tags)
    rest = rest.Drop(4);
  if (!rest.Has(4)) return false;
  const uint32_t start = rest.U32(0);
  return start >> 12 == 0x08004 || start >> 12 == 0x86dd6 || start == 0x08060001;
}

// A MAC address can start as an IP header does, but its length will hardly be the frame's.
bool IsIpInMpls(Frame frame) {
  const int version = frame.U8(0) >> 4;
  if (version != 4 && version != 6) return false;
  const size_t stated = version == 4 ? frame.U16(2) : frame.U16(4);
  if (stated + (version == 4 ? 0 : kV6HeaderBytes) == frame.wire_length()) return true;
  return stated <= frame.wire_length() && !LooksLikeEthernet(frame);
}

Skipped DecodeOtherType(uint16_t type, Frame payload, Decoding& decoding) {
  if (!decoding.MayNest()) return Skip::kMalformed;
  if (IsVlanTag(type)) return DecodeTypedHeader<4, 2>(payload, decoding);
  switch (type) {
    case 0x8926:  // VN-Tag
    case 0x892f:  // HSR
    case 0xf1c1:  // 802.1CB
      return DecodeTag(payload, 6, decoding);
    case 0x8909:  // Cisco metadata
    case 0x893f:  // 802.1BR
    case 0xdada:  // Marvell's switch tag
      return DecodeTag(payload, 8, decoding);
    case 0xd28b:
      return DecodeAristaStamp(payload, decoding);
    case 0x22f3:
      return DecodeTrill(payload, decoding);
    case 0x8903:  // FabricPath
      return DecodeEthernet(payload.DropOrEmpty(2), decoding);
    case 0x894f:
      return DecodeServiceHeader(payload, decoding);
    case 0x8870:  // LLC in a jumbo frame.
      return DecodeLlc(payload, decoding);
    case 0x88e7:  // 802.1ah, with the customer's addresses.
      return DecodeTypedHeader<18, 16>(payload, decoding);
    case 0x8847:
    case 0x8848:
      return DecodeMpls(payload, decoding);
    case 0x8864:
      return DecodePppoe(payload, decoding);
    case 0x880b:
      return DecodePpp(payload, decoding);
    case 0x6558:  // Bridged Ethernet.
      return DecodeEthernet(payload, decoding);
    case 0x88e5:
      return DecodeMacsec(payload, decoding);
    case 0x0806:
      decoding.arp = payload;
      return Skip::kNotIp;
    default:
      return type <= kLargestLength ? DecodeLlc(payload, decoding) : Skip::kNotIp;
  }
}

}  // namespace

Skipped DecodeEthernet(Frame frame, Decoding& decoding) {
  return DecodeTypedHeader<14, 12>(frame, decoding);
}

Skipped DecodeEtherType(uint16_t type, Frame payload, Decoding& decoding) {
  if (type == 0x0800 || type == 0x86dd) [[likely]] {
    return DecodeIp(payload, decoding);
  }
  return DecodeOtherType(type, payload, decoding);
}

Skipped DecodeLlc(Frame frame, Decoding& decoding) {
  if (!frame.Has(3)) return Skip::kTruncated;
  if (frame.U16(0) == 0x0606) return DecodeIp(frame.Drop(3), decoding);
  if (frame.U16(0) != 0xaaaa) return Skip::kNotIp;
  if (!frame.Has(8)) return Skip::kTruncated;
  // Only under these two organisation codes is SNAP's type an EtherType.
  const uint32_t organisation = frame.U32(2) & 0xffffff;
  if (organisation != 0 && organisation != 0xf8) return Skip::kNotIp;
  return DecodeTypedHeader<8, 6>(frame, decoding);
}

// MPLS does not say what it carries; the first four bits after the last label hint at it.
Skipped DecodeMpls(Frame frame, Decoding& decoding) {
  for (bool is_last = false; !is_last; frame = frame.Drop(4)) {
    if (!frame.Has(4)) return Skip::kTruncated;
    is_last = (frame.U8(2) & 1) != 0;
  }
  if (!frame.Has(6)) return Skip::kTruncated;
  if (IsIpInMpls(frame)) return DecodeIp(frame, decoding);
  // An Ethernet pseudowire. Its control word is optional, and many MAC addresses start like one.
  const bool has_control_word =
      frame.U8(0) >> 4 == 0 && (LooksLikeEthernet(frame.Drop(4)) || !LooksLikeEthernet(frame));
  return DecodeEthernet(frame.Drop(has_control_word ? 4 : 0), decoding);
}

Skipped DecodePpp(Frame frame, Decoding& decoding) {
  if (frame.Has(2) && frame.U16(0) == 0xff03) frame = frame.Drop(2);
  if (!frame.Has(2)) return Skip::kTruncated;
  const bool is_compressed = (frame.U8(0) & 1) != 0;
  const Frame payload = frame.Drop(is_compressed ? 1 : 2);
  switch (is_compressed ? frame.U8(0) : frame.U16(0)) {
    case 0x21:
    case 0x57:
      return DecodeIp(payload, decoding);
    case 0x281:
    case 0x283:
      return DecodeMpls(payload, decoding);
    default:
      return Skip::kNotIp;
  }
}

Skipped DecodePppoe(Frame frame, Decoding& decoding) {
  if (!frame.Has(6)) return Skip::kTruncated;
  return frame.U8(1) == 0 ? DecodePpp(frame.Drop(6), decoding) : Skip::kNotIp;
}

}  // namespace hostgraph
