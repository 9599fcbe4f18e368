#include <fmt/format.h>
#include <gtest/gtest.h>

#include "daemon/inputs/frames/ethernet.h"
#include "daemon/inputs/frames/frame_decoder.h"
#include "daemon/inputs/frames/tunnel.h"
#include "synthetic/frames.h"
#include "synthetic/scenarios.h"
#include "tests/support/sealed.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using synthetic::Bytes;
using synthetic::EthernetHeader;
using synthetic::IpHeaders;

constexpr std::string_view kV4Result = "10.0.0.1>10.0.0.2 100 tcp/443 initiated";

std::string V4() { return IpHeaders(Tcp(0s, Host(1), Host(2))); }

// An IPv6 packet of 300 bytes to tcp/443, with these extension headers.
std::string V6(uint8_t first_header = protocol::kTcp, std::string_view extensions = "") {
  std::string packet = IpHeaders(Tcp(0s, Ip("::a"), Ip("::b"), 300));
  packet[6] = static_cast<char>(first_header);
  return packet.insert(40, extensions);
}

std::string Patched(std::string data, size_t offset, const Bytes& with) {
  return data.replace(offset, with.str().size(), with.str());
}

// The frame's packets, then the reasons for which anything was skipped.
std::string Decode(uint32_t link, const std::string& data, size_t wire_length = 0,
                   const DecodeOptions& options = {}) {
  // An allocation of the exact size, so that the sanitizer sees any read past it.
  const std::vector<uint8_t> exact(data.begin(), data.end());
  PacketBatch batch;
  Must(FrameDecoder::For(link, "", options)).Add(At(0s), Frame(exact, wire_length), batch);
  std::vector<std::string> parts;
  for (const Packet& packet : batch.packets) {
    if (packet.signal == Signal::kUnreachable) continue;
    const Label label = RecordOf(packet).label;
    parts.push_back(fmt::format("{}>{} {} {}{}", packet.src.ToString(), packet.dst.ToString(),
                                packet.traffic.bytes, label.service().ToString(),
                                label.initiated() ? " initiated" : ""));
  }
  batch.skipped.ForEach([&](std::string_view reason, uint64_t count) {
    parts.insert(parts.end(), count, std::string(reason));
  });
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string Raw(const std::string& data) { return Decode(link_type::kRaw, data); }

Bytes Little() { return Bytes(Bytes::Endian::kLittle); }
Bytes Ethernet(uint16_t type) { return Bytes().Add(EthernetHeader(type)); }
std::string Snap() { return Bytes().U32(0xaaaa0300).U32(0x0800).str(); }

// The 24 bytes that every 802.11 data frame starts with.
Bytes Wifi(uint8_t kind = 0x08, uint8_t flags = 0) { return Bytes().U8(kind).U8(flags).Zeros(22); }

Bytes Radiotap(uint8_t flags) {
  // A second bitmap, so that the time stamp before the flags needs aligning.
  return Little().U16(0).U16(25).U32(0x80000003).U32(0).Zeros(4).U64(~0ULL).U8(flags);
}

std::vector<std::pair<uint32_t, Bytes>> LinkHeaders() {
  using namespace link_type;  // NOLINT(google-build-using-namespace)
  const std::string ethernet = EthernetHeader(0x0800);
  const std::string wifi = Wifi().Add(Snap()).str();
  return {{kEthernet, Ethernet(0x0800)},
          {kEthernet, Ethernet(0x88a8).U16(5).U16(0x8100).U16(6).U16(0x0800)},
          {kEthernet, Ethernet(0x88e7).Zeros(4).Add(ethernet)},
          {kEthernet, Ethernet(0x8909).U32(0x01010001).U16(5).U16(0x0800)},
          {kEthernet, Ethernet(0x8926).U32(0x10002).U16(0x8100).U16(6).U16(0x0800)},
          {kEthernet, Ethernet(0x893f).Zeros(6).U16(0x0800)},
          {kEthernet, Ethernet(0x892f).Zeros(4).U16(0x0800)},
          {kEthernet, Ethernet(0xf1c1).Zeros(4).U16(0x0800)},
          {kEthernet, Ethernet(0xdada).Zeros(6).U16(0x0800)},
          {kEthernet, Ethernet(0xd28b).U32(0x10010).Zeros(8).U16(0x0800)},
          {kEthernet, Ethernet(0xd28b).U32(0x10120).Zeros(6).U16(0x0800)},
          {kEthernet, Ethernet(0x22f3).U16(0x0045).Zeros(4 + 4).Add(ethernet)},
          {kEthernet, Ethernet(0x8903).U16(0x0060).Add(ethernet)},
          {kEthernet, Ethernet(0x894f).U32(0x0fc60101).Zeros(20)},
          {kEthernet, Ethernet(0x894f).U32(0x0fc20203).Zeros(4).Add(ethernet)},
          {kEthernet, Ethernet(0x88e5).U8(0x20).Zeros(13).U16(0x0800)},
          {kEthernet, Ethernet(0x88e5).Zeros(6).U16(0x0800)},
          {kEthernet, Ethernet(0x8870).Add(Snap())},
          {kEthernet, Ethernet(0x8847).U32(0x10040).U32(0x20140)},
          {kEthernet, Ethernet(0x8847).U32(0x10140).U32(0).Add(ethernet)},
          {kEthernet, Ethernet(0x8864).U16(0x1100).U16(7).U16(102).U16(0x21)},
          {kEthernet, Ethernet(108).Add(Snap())},
          {kLinuxCooked, Bytes().Zeros(14).U16(0x0800)},
          {kLinuxCookedV2, Bytes().U16(0x0800).Zeros(18)},
          {kRaw, Bytes()},
          {kRawAsDlt, Bytes()},
          {kRawOpenBsd, Bytes()},
          {kIpV4, Bytes()},
          {kBsdNull, Little().U32(2)},
          {kBsdNull, Bytes().U32(2)},
          {kBsdLoop, Bytes().U32(2)},
          {kPpp, Bytes().U16(0xff03).U16(0x21)},
          {kPpp, Bytes().U8(0x21)},
          {kPppSerial, Bytes().U16(0x0f00).U16(0x0800)},
          {kPppoe, Bytes().U16(0x1100).U16(7).U16(102).U16(0x21)},
          {kCiscoHdlc, Bytes().U16(0x8f00).U16(0x0800)},
          {kWifi, Bytes().Add(wifi)},
          {kWifi, Wifi(0x88, 0x83).Zeros(6 + 2 + 4).Add(Snap())},  // Four addresses, QoS and HT.
          {kWifi, Wifi(0x88).U16(0x8000).Zeros(12).U16(108).Add(Snap())},
          {kRadiotap, Radiotap(0).Add(wifi)},
          {kRadiotap, Radiotap(0x20).Add(Wifi(0x88).Zeros(2 + 2).Add(Snap()).str())},
          {kPpi, Little().U16(0).U16(12).U32(kWifi).Zeros(4).Add(wifi)},
          {kNflog, Little().U8(2).Zeros(3).U16(5).U16(10).Zeros(4).U16(104).U16(9)},
          {kNflog, Bytes().U8(2).Zeros(3).U16(5).U16(10).Zeros(4).U16(104).U16(9)},
          {kPflog, Bytes().U8(61).U8(2).Zeros(62)},
          {kPktap, Little().U32(108).U32(1).U32(kEthernet).Zeros(96).Add(ethernet)},
          {kPktapApple, Little().U32(108).U32(1).U32(kRawAsDlt).Zeros(96)}};
}

TEST(Decode, FindsIpBehindEachLinkWhereverTheCaptureEnds) {
  for (const auto& [link, header] : LinkHeaders()) {
    const std::string frame = header.str() + V4();
    const size_t start = header.str().size();
    for (size_t length = 0; length <= frame.size(); ++length) {
      std::string_view expected = kV4Result;
      if (length < start + 24) expected = "10.0.0.1>10.0.0.2 100 tcp initiated";
      if (length < start + 20) expected = "truncated";
      ASSERT_EQ(Decode(link, frame.substr(0, length), start + 100), expected)
          << "link " << link << ", header of " << start << ", cut at " << length;
    }
  }
}

TEST(Decode, FindsIpV6UnderEachOfItsNumbers) {
  const std::vector<std::pair<uint32_t, Bytes>> headers{
      {link_type::kIpV6, Bytes()},
      {link_type::kEthernet, Ethernet(0x86dd)},
      {link_type::kEthernet, Ethernet(0x8847).U32(0x2140)},
      {link_type::kPpp, Bytes().U16(0x57)},
      {link_type::kBsdLoop, Bytes().U32(24)},
      {link_type::kBsdNull, Little().U32(28)},
      {link_type::kBsdNull, Little().U32(30)}};
  for (const auto& [link, header] : headers) {
    EXPECT_EQ(Decode(link, header.str() + V6(), 400), "::a>::b 300 tcp/443 initiated") << link;
  }
}

TEST(Decode, APseudowireNeedsNoControlWordWhateverItsMacAddress) {
  for (const uint32_t mac_start : {0x00005e00U, 0x45000030U, 0x60000000U, 0xa0b1c2d3U}) {
    const Bytes start = Ethernet(0x8847).U32(0x10140).U32(mac_start).Zeros(8);
    for (const Bytes& type : {Bytes().U16(0x0800), Bytes().U32(0x81000005).U16(0x0800)})
      EXPECT_EQ(Decode(link_type::kEthernet, start.str() + type.str() + V4(), 200), kV4Result);
  }
  // Its source address reads as an EtherType and the start of a header.
  const std::string packet = Patched(V4(), 12, Bytes().U32(0x08004500));
  EXPECT_EQ(Decode(link_type::kEthernet, Ethernet(0x8847).U32(0x10140).str() + packet, 118),
            "8.0.69.0>10.0.0.2 100 tcp/443 initiated");
}

TEST(Decode, FindsWifiAndBareIpThatAreLabelledEthernet) {
  for (Bytes header : {Wifi(0x08, 0x01), Wifi(0x88, 0x42).Zeros(2)})
    EXPECT_EQ(Decode(link_type::kEthernet, header.Add(Snap()).str() + V4()), kV4Result);
  EXPECT_EQ(Decode(link_type::kEthernet, V4(), 100), kV4Result);
  EXPECT_EQ(Decode(link_type::kEthernet, V4(), 101), "not_ip");
}

TEST(Decode, SaysWhyAFrameHasNoPacket) {
  Bytes tags = Ethernet(0x8100);
  for (int i = 0; i < Decoding::kMaxNested; ++i) tags.U16(5).U16(0x8100);
  const std::vector<std::tuple<uint32_t, Bytes, std::string>> cases{
      {link_type::kEthernet, Ethernet(0x0806), "not_ip"},
      {link_type::kEthernet, Ethernet(100).U32(0xaaaa0300).U32(0x000c0800), "not_ip"},
      {link_type::kEthernet, Ethernet(0x88e5), "encrypted"},
      {link_type::kEthernet, tags.U16(5).U16(0x0800), "malformed"},
      {link_type::kPpp, Bytes().U16(0xc021), "not_ip"},
      {link_type::kWifi, Wifi(0x80).Add(Snap()), "not_ip"},
      {link_type::kWifi, Wifi(0x08, 0x40).Add(Snap()), "encrypted"},
      {link_type::kRadiotap, Radiotap(0x40).Add(Wifi().Add(Snap()).str()), "malformed"},
      {link_type::kPpi, Little().U16(0).U16(8).U32(147), "unknown_link"},
      {147, Bytes(), "unknown_link"}};
  for (const auto& [link, header, reason] : cases) {
    EXPECT_EQ(Decode(link, header.str() + V4()), reason) << link;
  }
}

TEST(Decode, CountsEachSubframeOfAnAggregate) {
  Bytes frame = Wifi(0x88).U16(0x8000);
  frame.Zeros(12).U16(108).Add(Snap()).Add(V4()).Zeros(60 + 2);
  frame.Zeros(12).U16(308).Add(Snap()).Add(V6()).Zeros(240);
  const std::string both = fmt::format("{}, ::a>::b 300 tcp/443 initiated", kV4Result);
  EXPECT_EQ(Decode(link_type::kWifi, frame.str()), both);
  EXPECT_EQ(Decode(link_type::kRadiotap, Radiotap(0).str() + frame.str()), both);
  // A driver has unpacked it, and left the flag.
  EXPECT_EQ(Decode(link_type::kWifi, Wifi(0x88).U16(0x8000).Add(Snap()).str() + V4()), kV4Result);
}

TEST(Decode, AZeroLengthMeansTheWireLength) {
  const std::string offloaded = EthernetHeader(0x0800) + Patched(V4(), 2, Bytes().U16(0));
  EXPECT_EQ(Decode(link_type::kEthernet, offloaded, 80'014),
            "10.0.0.1>10.0.0.2 80000 tcp/443 initiated");
  EXPECT_EQ(Decode(link_type::kRaw, Patched(V6(), 4, Bytes().U16(0)), 70'000),
            "::a>::b 70000 tcp/443 initiated");
  EXPECT_EQ(Raw(Patched(V6(59), 4, Bytes().U16(0))), "::a>::b 40 ip/59 initiated");
}

TEST(Decode, SkipsOptionsAndExtensionHeaders) {
  EXPECT_EQ(Raw(Patched(V4(), 0, Bytes().U8(0x46)).insert(20, 4, '\1')), kV4Result);
  Bytes chain;
  chain.U8(43)
      .U8(0)
      .Zeros(6)
      .U8(51)
      .U8(2)
      .Zeros(22)
      .U8(44)
      .U8(1)
      .Zeros(10)
      .U8(6)
      .U8(0)
      .U16(1)
      .Zeros(4);
  const std::string packet = V6(0, chain.str());
  EXPECT_EQ(Raw(packet), "::a>::b 300 tcp/443 initiated");
  for (size_t length = 40; length < packet.size(); ++length) {
    EXPECT_TRUE(Raw(packet.substr(0, length)).starts_with("::a>::b 300 "));
  }
}

TEST(Decode, ALaterFragmentHasNoPorts) {
  EXPECT_EQ(Raw(Patched(V4(), 6, Bytes().U16(0x2000))), kV4Result);
  EXPECT_EQ(Raw(Patched(V4(), 6, Bytes().U16(185))), "10.0.0.1>10.0.0.2 100 tcp");
  EXPECT_EQ(Raw(V6(44, Bytes().U8(17).U8(0).U16(1448).Zeros(4).str())), "::a>::b 300 udp");
}

TEST(Decode, PaddingIsNotAHeader) {
  EXPECT_EQ(Raw(Patched(V4(), 2, Bytes().U16(20))), "10.0.0.1>10.0.0.2 20 tcp initiated");
}

TEST(Decode, OnlyEchoRequestsAndPortlessProtocolsInitiate) {
  const auto with = [](uint8_t number, uint8_t type) {
    return Raw(Patched(Patched(V4(), 9, Bytes().U8(number)), 20, Bytes().U8(type))).substr(22);
  };
  EXPECT_EQ(with(1, 8), "icmp initiated");
  EXPECT_EQ(with(1, 0), "icmp");
  EXPECT_EQ(with(58, 128), "icmpv6 initiated");
  EXPECT_EQ(with(58, 135), "icmpv6");
  EXPECT_EQ(with(47, 0), "ip/47 initiated");
}

TEST(Decode, RefusesImpossibleHeaders) {
  EXPECT_EQ(Raw(Patched(V4(), 0, Bytes().U8(0x44))), "malformed");
  EXPECT_EQ(Raw(Patched(V4(), 0, Bytes().U8(0x55))), "malformed");
  EXPECT_EQ(Raw(Patched(V4(), 2, Bytes().U16(19))), "malformed");
}

// The header of a packet of 1000 bytes between two tunnel ends.
Bytes Outer(uint8_t number, bool v6 = false) {
  Packet packet = v6 ? Tcp(0s, Ip("::8"), Ip("::9"), 1000) : Tcp(0s, Host(8), Host(9), 1000);
  packet.protocol = number;
  return Bytes().Add(IpHeaders(packet).substr(0, v6 ? 40 : 20));
}

Bytes Udp(uint16_t port) { return Outer(protocol::kUdp).U16(50000).U16(port).U16(980).U16(0); }
Bytes Vxlan(uint16_t port) { return Udp(port).U32(0x08000000).U32(0).Add(EthernetHeader(0x0800)); }

std::string Unwrapped(const std::string& data, const Settings::Tunnels& ports = {}) {
  return Decode(link_type::kRaw, data, 1000, {.decapsulate = true, .tunnels = ports});
}

TEST(Tunnels, GiveTheInnerPacketOnlyOnRequest) {
  const std::string ethernet = EthernetHeader(0x0800);
  const std::vector<std::pair<std::string, Bytes>> tunnels{
      {"4in4", Outer(4)},
      {"4in6", Outer(4, /*v6=*/true)},
      {"GRE", Outer(47).U16(0).U16(0x0800)},
      {"GRE with checksum, key and sequence", Outer(47).U16(0xb000).U16(0x0800).Zeros(12)},
      {"NVGRE", Outer(47).U16(0x2000).U16(0x6558).Zeros(4).Add(ethernet)},
      {"ERSPAN I", Outer(47).U16(0).U16(0x88be).Add(ethernet)},
      {"ERSPAN II", Outer(47).U16(0x1000).U16(0x88be).Zeros(4 + 8).Add(ethernet)},
      {"ERSPAN III", Outer(47).U16(0x1000).U16(0x22eb).Zeros(4 + 12).Add(ethernet)},
      {"ERSPAN III of IP, with a subheader", Outer(47).U32(0x22eb).Zeros(10).U16(0x0801).Zeros(8)},
      {"VXLAN", Vxlan(4789)},
      {"Geneve with an option", Udp(6081).U16(0x0200).U16(0x6558).Zeros(4 + 8).Add(ethernet)},
      {"GTP-U", Udp(2152).U16(0x30ff).U16(100).U32(1)},
      {"GTP-U with an extension", Udp(2152).U16(0x34ff).U16(108).U32(1).U32(0x85).U32(0x01000900)},
      {"TZSP", Udp(37008).U16(0x0100).U16(1).U8(0).U16(0x0a01).U8(1).U8(1).Add(ethernet)}};
  for (const auto& [name, header] : tunnels) {
    const std::string packet = header.str() + V4();
    EXPECT_EQ(Unwrapped(packet), kV4Result) << name;
    EXPECT_NE(Raw(packet).find("9 1000 "), std::string::npos) << name;
    // Without the inner addresses, the outer packet counts.
    for (size_t length = 0; length < header.str().size() + 20; ++length) {
      ASSERT_EQ(Unwrapped(packet.substr(0, length)), Raw(packet.substr(0, length))) << name;
    }
  }
  for (const bool v6 : {false, true}) {
    EXPECT_EQ(Unwrapped(Outer(41, v6).str() + V6()), "::a>::b 300 tcp/443 initiated");
  }
}

TEST(Tunnels, AreOpenedFourDeep) {
  std::string packet = V4();
  for (int depth = 0; depth < kMaxTunnelDepth; ++depth) packet.insert(0, Vxlan(4789).str());
  EXPECT_EQ(Unwrapped(packet), kV4Result);
  EXPECT_EQ(Unwrapped(Outer(4).str() + packet), "10.0.0.8>10.0.0.9 1000 udp/4789 initiated");
}

TEST(Tunnels, AreOnTheConfiguredPorts) {
  const Settings::Tunnels ports{.vxlan = {1, 8472}};
  EXPECT_EQ(Unwrapped(Vxlan(8472).str() + V4(), ports), kV4Result);
  EXPECT_EQ(Unwrapped(Vxlan(4789).str() + V4(), ports),
            "10.0.0.8>10.0.0.9 1000 udp/4789 initiated");
}

TEST(Tunnels, DoNotIncludeQuotedHeadersOrFragments) {
  for (const Bytes& outer :
       {Outer(protocol::kIcmp).U8(3).Zeros(7),
        Bytes().Add(Patched(Outer(4).str(), 6, Bytes().U16(185))), Udp(2152).U16(0x3001).Zeros(6),
        Outer(47).U32(0x6558).Add(EthernetHeader(0x0806))}) {
    EXPECT_EQ(Unwrapped(outer.str() + V4()), Raw(outer.str() + V4()));
  }
}

TEST(Decode, TheShortcutAgreesWithTheFullDecoder) {
  synthetic::Dice dice(1);
  size_t taken = 0;
  for (int round = 0; round < 50'000; ++round) {
    std::string data =
        dice.OneIn(2) ? EthernetHeader(0x0800) + V4() : EthernetHeader(0x86dd) + V6();
    for (uint32_t changes = dice.Below(4); changes > 0; --changes) {
      const auto likely = std::to_array<uint32_t>({0, 2, 6, 17, 0x12, 0x45, dice.Below(256)});
      data[dice.Between(12, data.size() - 1)] =
          static_cast<char>(likely[dice.Below(likely.size())]);
    }
    const std::vector<uint8_t> bytes(data.begin(), data.end() - dice.Below(dice.OneIn(4) ? 30 : 1));
    Packet quick{};
    if (!DecodeCommonFrame(Frame(bytes, 400), quick)) continue;
    ++taken;
    Packet full{};
    Decoding decoding{.packet = full};
    ASSERT_FALSE(DecodeEthernet(Frame(bytes, 400), decoding));
    const auto fields = [](const Packet& p) {
      return std::tie(p.src, p.dst, p.traffic, p.src_port, p.dst_port, p.protocol, p.signal,
                      p.sequence);
    };
    ASSERT_TRUE(fields(quick) == fields(full)) << "in round " << round;
  }
  EXPECT_GT(taken, 25'000);
}

}  // namespace
}  // namespace hostgraph
