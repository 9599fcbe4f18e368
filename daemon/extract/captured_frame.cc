#include "daemon/extract/captured_frame.h"

#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/frames/link.h"
#include "daemon/inputs/frames/tunnel.h"
#include "daemon/inputs/frames/wifi.h"

namespace hostgraph {
namespace {

// `ip` has at least 20 bytes (RFC 791, section 3.1; RFC 8200, section 4).
std::optional<FramedPacket::Fragment> FragmentOf(Frame ip) {
  if (ip.U8(0) >> 4 == 4) {
    constexpr uint16_t kMoreFragments = 0x2000;
    constexpr uint16_t kOffset = 0x1fff;
    if ((ip.U16(6) & (kMoreFragments | kOffset)) == 0) return std::nullopt;
    return {{.datagram_id = ip.U16(4), .is_first = (ip.U16(6) & kOffset) == 0}};
  }
  constexpr uint8_t kFragmentHeader = 44;
  // Hop-by-hop options, routing, and destination options.
  const auto may_come_before = [](uint8_t header) {
    return header == 0 || header == 43 || header == 60;
  };
  uint8_t next = ip.U8(6);
  Frame rest = ip.DropOrEmpty(kV6HeaderBytes);
  while (rest.Has(8) && may_come_before(next)) {
    next = rest.U8(0);
    rest = rest.DropOrEmpty(8 * (size_t{rest.U8(1)} + 1));
  }
  if (next != kFragmentHeader || !rest.Has(8)) return std::nullopt;
  return {{.datagram_id = rest.U32(4), .is_first = (rest.U16(2) & 0xfff8) == 0}};
}

}  // namespace

void ForEachPacketIn(const CapturedFrame& captured, const Settings& settings,
                     absl::FunctionRef<void(const FramedPacket&)> visit) {
  Frame rest = captured.frame;
  for (LinkDecoder decode = FindLinkDecoder(captured.link_type); decode != nullptr && rest.Has(1);
       decode = DecodeWifiSubframe) {
    FramedPacket found{.packet = {}};
    Decoding decoding{.packet = found.packet};
    if (!decode(rest, decoding)) {
      if (settings.decapsulate) Decapsulate(decoding, settings.tunnels);
      found.packet.time = captured.time;
      found.undeliverable = UndeliverableOf(decoding);
      if (decoding.ip.Has(kV4HeaderBytes)) found.fragment = FragmentOf(decoding.ip);
      visit(found);
    }
    rest = decoding.more_subframes;
  }
}

}  // namespace hostgraph
