#include "daemon/inputs/frames/link.h"

#include "daemon/inputs/frames/ethernet.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/frames/wifi.h"

namespace hostgraph {
namespace {

// AF_INET is 2 everywhere; each system has its own AF_INET6.
bool IsIpFamily(uint32_t family) {
  return family == 2 || family == 10 || family == 23 || family == 24 || family == 28 ||
         family == 30;
}

bool IsWholeIpPacket(Frame frame) {
  if (!frame.Has(kV4HeaderBytes)) return false;
  if (frame.U8(0) == 0x45) return frame.U16(2) == frame.wire_length();
  return frame.U8(0) >> 4 == 6 && kV6HeaderBytes + frame.U16(4) == frame.wire_length();
}

// Windows' pktmon calls every link Ethernet, also Wi-Fi and a mobile modem's bare IP.
Skipped DecodeAllegedEthernet(Frame frame, Decoding& decoding) {
  const Skipped reason = DecodeEthernet(frame, decoding);
  if (!reason) return reason;
  if (const auto body = ReadableWifiBody(frame)) return DecodeLlc(*body, decoding);
  return IsWholeIpPacket(frame) ? DecodeIp(frame, decoding) : reason;
}

Skipped DecodeLoopback(Frame frame, Decoding& decoding) {
  if (!frame.Has(4)) return Skip::kTruncated;
  const bool is_ip = IsIpFamily(frame.U32(0)) || IsIpFamily(frame.LittleU32(0));
  return is_ip ? DecodeIp(frame.Drop(4), decoding) : Skip::kNotIp;
}

Skipped DecodeSerial(Frame frame, Decoding& decoding) {
  const bool is_cisco_hdlc = frame.Has(1) && (frame.U8(0) & 0x7f) == 0x0f;
  return is_cisco_hdlc ? DecodeTypedHeader<4, 2>(frame, decoding) : DecodePpp(frame, decoding);
}

Skipped DecodePflog(Frame frame, Decoding& decoding) {
  if (!frame.Has(2)) return Skip::kTruncated;
  if (!IsIpFamily(frame.U8(1))) return Skip::kNotIp;
  return DecodeIp(frame.DropOrEmpty(AlignUp(frame.U8(0), 4)), decoding);
}

// Its attributes are in the byte order of the machine that captured. Their types are small, which
// tells the order.
Skipped DecodeNflog(Frame frame, Decoding& decoding) {
  constexpr uint16_t kPayload = 9;
  if (!frame.Has(8)) return Skip::kTruncated;
  if (!IsIpFamily(frame.U8(0))) return Skip::kNotIp;
  const bool little = frame.LittleU16(6) < frame.U16(6);
  for (Frame rest = frame.Drop(4); rest.Has(4);) {
    const size_t length = little ? rest.LittleU16(0) : rest.U16(0);
    if (length < 4) return Skip::kMalformed;
    if ((little ? rest.LittleU16(2) : rest.U16(2)) == kPayload) {
      return DecodeIp(rest.Limit(length).Drop(4), decoding);
    }
    rest = rest.DropOrEmpty(AlignUp(length, 4));
  }
  return Skip::kTruncated;
}

// For a header that names the link type behind it.
Skipped DecodeWrapped(Frame frame, size_t header_bytes, uint32_t type, Decoding& decoding) {
  if (!decoding.MayNest()) return Skip::kMalformed;
  const LinkDecoder decode = FindLinkDecoder(type);
  return decode == nullptr ? Skip::kUnknownLink : decode(frame.DropOrEmpty(header_bytes), decoding);
}

Skipped DecodePpi(Frame frame, Decoding& decoding) {
  if (!frame.Has(8)) return Skip::kTruncated;
  return DecodeWrapped(frame, frame.LittleU16(2), frame.LittleU32(4), decoding);
}

Skipped DecodePktap(Frame frame, Decoding& decoding) {
  if (!frame.Has(12)) return Skip::kTruncated;
  const bool holds_packet = frame.LittleU32(4) == 1;
  if (!holds_packet) return Skip::kNotIp;
  return DecodeWrapped(frame, frame.LittleU32(0), frame.LittleU32(8), decoding);
}

}  // namespace

LinkDecoder FindLinkDecoder(uint32_t type) {
  switch (type) {
    case link_type::kEthernet:
      return DecodeAllegedEthernet;
    case link_type::kLinuxCooked:
      return DecodeTypedHeader<16, 14>;
    case link_type::kLinuxCookedV2:
      return DecodeTypedHeader<20, 0>;
    case link_type::kRaw:
    case link_type::kRawAsDlt:
    case link_type::kRawOpenBsd:
    case link_type::kIpV4:
    case link_type::kIpV6:
      return DecodeIp;
    case link_type::kBsdNull:
    case link_type::kBsdLoop:
      return DecodeLoopback;
    case link_type::kPpp:
    case link_type::kPppSerial:
      return DecodeSerial;
    case link_type::kPppoe:
      return DecodePppoe;
    case link_type::kCiscoHdlc:
      return DecodeTypedHeader<4, 2>;
    case link_type::kWifi:
      return DecodeWifi;
    case link_type::kRadiotap:
      return DecodeRadiotap;
    case link_type::kPpi:
      return DecodePpi;
    case link_type::kNflog:
      return DecodeNflog;
    case link_type::kPflog:
      return DecodePflog;
    case link_type::kPktap:
    case link_type::kPktapApple:
      return DecodePktap;
    default:
      return nullptr;
  }
}

}  // namespace hostgraph
