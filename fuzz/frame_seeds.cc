#include "core/model/service.h"
#include "daemon/inputs/frames/link.h"
#include "fuzz/seeds.h"
#include "synthetic/frames.h"

namespace hostgraph::fuzz {
namespace {

using synthetic::Bytes;
using synthetic::EthernetHeader;

Bytes Little() { return Bytes(Bytes::Endian::kLittle); }

std::string InIp(uint8_t number, std::string_view payload) {
  Bytes packet;
  packet.U16(0x4500).U16(20 + payload.size()).Zeros(4).U8(64).U8(number).Zeros(2);
  return packet.U32(0x0a000001).U32(0x0a000002).Add(payload).str();
}

std::string Ethernet() { return EthernetHeader(0x0800) + TcpV4(); }
std::string Snap() { return Bytes().U32(0xaaaa0300).U32(0x0800).Add(TcpV4()).str(); }
std::string Pppoe() { return Bytes().U16(0x1100).U16(1).U16(42).U16(0x21).Add(TcpV4()).str(); }
std::string Wifi() { return Bytes().U16(0x0801).Zeros(22).Add(Snap()).str(); }

std::string WifiAggregate() {
  const std::string subframe = Bytes().Zeros(12).U16(Snap().size()).Add(Snap()).Zeros(2).str();
  return Bytes().U16(0x8801).Zeros(22).U16(0x8000).Add(subframe).Add(subframe).str();
}

// Hop-by-hop options, authentication and a first fragment.
std::string WithExtensions() {
  Bytes packet;
  packet.U32(0x60000000).U16(36).U8(0).U8(64).U64(1).U64(1).U64(1).U64(2);
  return packet.U8(51).Zeros(7).U8(44).U8(1).Zeros(10).U8(58).Zeros(7).U8(128).Zeros(7).str();
}

Seeds EthernetFrames() {
  return {
      Ethernet(),
      EthernetHeader(0x86dd) + WithExtensions(),
      EthernetHeader(0x88a8) + Bytes().U32(0x18100).U32(0x286dd).Add(TcpV6()).str(),
      EthernetHeader(0x88e7) + Bytes().Zeros(4).Add(Ethernet()).str(),
      EthernetHeader(0x8847) + Bytes().U32(0x1040).U32(0x2140).Add(TcpV4()).str(),
      EthernetHeader(0x8847) + Bytes().U32(0x2140).Zeros(4).Add(Ethernet()).str(),
      EthernetHeader(0x8847) + Bytes().U32(0x2140).Add(Ethernet()).str(),
      EthernetHeader(0x8909) + Bytes().Zeros(6).U16(0x8926).Zeros(4).U16(0x0800).Add(TcpV4()).str(),
      EthernetHeader(0xd28b) + Bytes().U32(0x10010).Zeros(8).U16(0x0800).Add(TcpV4()).str(),
      EthernetHeader(0x88e5) + Bytes().Zeros(6).U16(0x0800).Add(TcpV4()).str(),
      EthernetHeader(0x22f3) + Bytes().Zeros(6).Add(Ethernet()).str(),
      EthernetHeader(0x894f) + Bytes().U32(0x0fc20201).Zeros(4).Add(TcpV4()).str(),
      Wifi(),
      EthernetHeader(0x8864) + Pppoe(),
      EthernetHeader(48) + Snap()};
}

Seeds IpPackets() {
  return {TcpV4(),
          InIp(protocol::kIcmp, Bytes().U8(8).Zeros(7).str()),
          InIp(4, InIp(41, TcpV6())),
          InIp(47, Bytes().U16(0x2000).U16(0x6558).U32(7).Add(Ethernet()).str()),
          InIp(47, Bytes().U16(0x1000).U16(0x88be).Zeros(12).Add(Ethernet()).str()),
          InIp(47, Bytes().U16(0x1000).U16(0x22eb).Zeros(16).Add(Ethernet()).str()),
          InUdp(4789, Bytes().U8(8).Zeros(7).Add(Ethernet()).str()),
          InUdp(6081, Bytes().U16(0x0100).U16(0x6558).Zeros(8).Add(Ethernet()).str()),
          InUdp(2152, Bytes().U16(0x34ff).Zeros(9).U8(0x85).U32(0x01000000).Add(TcpV4()).str()),
          InUdp(37008, Bytes().U32(0x01000001).U32(0x000a0107).U8(1).Add(Ethernet()).str()),
          InUdp(37008, Bytes().U32(0x01000012).U8(1).Add(Wifi()).str())};
}

}  // namespace

std::string TcpV4() {
  return InIp(protocol::kTcp, Bytes().U16(40000).U16(8080).Zeros(8).U16(0x5002).Zeros(6).str());
}

std::string TcpV6() {
  return synthetic::IpHeaders({.time = {},
                               .src = {.high = 1, .low = 1},
                               .dst = {.high = 1, .low = 2},
                               .traffic = {.bytes = 60, .packets = 1},
                               .src_port = 443,
                               .dst_port = 40000,
                               .protocol = protocol::kTcp,
                               .signal = Signal::kSynAck});
}

std::string InUdp(uint16_t port, std::string_view payload) {
  return InIp(protocol::kUdp,
              Bytes().U16(50000).U16(port).U16(8 + payload.size()).U16(0).Add(payload).str());
}

std::vector<LinkFrame> Frames() {
  using namespace link_type;  // NOLINT(google-build-using-namespace)
  std::vector<LinkFrame> frames{
      {kBsdNull, Little().U32(2).Add(TcpV4()).str()},
      {kPpp, Bytes().U32(0xff030021).Add(TcpV4()).str()},
      {kPppoe, Pppoe()},
      {kCiscoHdlc, Bytes().U32(0x0f000800).Add(TcpV4()).str()},
      {kLinuxCooked, Bytes().Zeros(14).U16(0x0800).Add(TcpV4()).str()},
      {kLinuxCookedV2, Bytes().U16(0x86dd).Zeros(18).Add(TcpV6()).str()},
      {kWifi, Wifi()},
      {kWifi, WifiAggregate()},
      {kRadiotap, Little().U16(0).U16(17).U32(3).U64(1).U8(0x20).Add(Wifi()).str()},
      {kPpi, Little().U16(0).U16(8).U32(kWifi).Add(WifiAggregate()).str()},
      {kPktap, Little().U32(12).U32(1).U32(kEthernet).Add(Ethernet()).str()},
      {kPflog, Bytes().U8(61).U8(2).Zeros(62).Add(TcpV4()).str()},
      {kNflog, Little().U32(2).U16(8).U16(1).Zeros(4).U16(44).U16(9).Add(TcpV4()).str()}};
  for (const std::string& frame : EthernetFrames()) frames.push_back({kEthernet, frame});
  for (const std::string& packet : IpPackets()) frames.push_back({kRaw, packet});
  // So that no link type is left out, one that is added later included.
  for (uint32_t type = 0; type <= UINT16_MAX; ++type) {
    if (FindLinkDecoder(type) != nullptr) frames.push_back({type, TcpV6()});
  }
  return frames;
}

}  // namespace hostgraph::fuzz
