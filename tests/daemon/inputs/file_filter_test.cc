#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "daemon/inputs/frames/link.h"
#include "daemon/inputs/frames/packet_filter.h"
#include "synthetic/bytes.h"
#include "synthetic/frames.h"
#include "tests/daemon/inputs/replay_rig.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using synthetic::Bytes;

TEST(FileFilter, KnowsEachByteOrderAndFamilyOfLoopbackCaptures) {
  const auto filter = Must(PacketFilter::Compile("tcp port 443", link_type::kBsdNull));
  for (const auto order : {Bytes::Endian::kLittle, Bytes::Endian::kBig}) {
    for (const uint32_t family : {2, 24, 28, 30}) {
      Packet packet = family == 2 ? Tcp(0s, Host(1), Host(2)) : Tcp(0s, Ip("::a"), Ip("::b"));
      for (const uint16_t port : std::to_array<uint16_t>({443, 80})) {
        packet.dst_port = port;
        const std::string frame = Bytes(order).U32(family).str() + synthetic::IpHeaders(packet);
        EXPECT_EQ(filter.Matches(Frame(synthetic::AsSpan(frame), 0)), port == 443) << family;
      }
    }
  }
}

TEST(FileFilter, RefusesWhatOnlyALiveKernelCanTell) {
  EXPECT_TRUE(PacketFilter::Check("inbound and ether broadcast"));
  EXPECT_FALSE(PacketFilter::Compile("inbound", link_type::kEthernet));
  EXPECT_TRUE(PacketFilter::Compile("inbound", link_type::kLinuxCooked));
  EXPECT_TRUE(PacketFilter::Compile("ip broadcast", link_type::kEthernet));
}

TEST(FileWithoutIp, GetsAWarning) {
  const auto warning_of = [](const std::vector<std::string>& frames) {
    Bytes file;
    file.U32(0xa1b2c3d4).U16(2).U16(4).Zeros(8).U32(65535).U32(link_type::kEthernet);
    for (const std::string& frame : frames)
      file.U32(1'700'000'000).U32(0).U32(frame.size()).U32(frame.size()).Add(frame);
    return Replayed({file.str()}).source().warning;
  };
  const std::string arp = synthetic::EthernetHeader(0x0806) + std::string(28, 0);
  EXPECT_THAT(warning_of({arp}), testing::HasSubstr("nothing in it could be read as IP"));
  EXPECT_EQ(warning_of({arp, synthetic::EthernetFrame(Tcp(0s, Host(1), Host(2)))}), "");
  EXPECT_EQ(warning_of({}), "");
}

}  // namespace
}  // namespace hostgraph
