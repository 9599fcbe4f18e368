#include "daemon/inputs/frames/ethernet.h"

#include "daemon/inputs/frames/ip.h"

namespace hostgraph {
namespace {

constexpr uint16_t kLargestLength = 1500;  // Up to here, the type field is an 802.3 length.

Skipped DecodeOtherType(uint16_t type, Frame payload, Decoding& decoding) {
  if (!decoding.MayNest()) return Skip::kMalformed;
  switch (type) {
    case 0x8100:  // 802.1Q
    case 0x88a8:  // 802.1ad
    case 0x9100:  // Stacked tags before 802.1ad.
    case 0x9200:
      return DecodeTypedHeader<4, 2>(payload, decoding);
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
    case 0x88e5:  // MACsec
      return Skip::kEncrypted;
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
  switch (frame.U8(0) >> 4) {
    case 0:  // The control word of an Ethernet pseudowire.
      return DecodeEthernet(frame.Drop(4), decoding);
    // Without a control word, a MAC address can look like IP, but its length will hardly fit.
    case 4:
      if (frame.U16(2) <= frame.wire_length()) return DecodeIp(frame, decoding);
      break;
    case 6:
      if (frame.U16(4) <= frame.wire_length()) return DecodeIp(frame, decoding);
      break;
    default:
      break;
  }
  return DecodeEthernet(frame, decoding);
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
