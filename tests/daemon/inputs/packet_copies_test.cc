#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "synthetic/frames.h"
#include "tests/daemon/inputs/replay_rig.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// One TCP segment as one place captured it.
struct Shot {
  Duration at{};
  uint16_t id = 1;
  uint32_t sequence = 1000;
  Signal signal = Signal::kData;
  uint8_t hops = 0;  // Each changes the TTL, the VLAN and the checksums.
  uint32_t interface = 0;
  bool is_v6 = false;
  char gateway = 0;  // The end of the MAC address that it goes to.
  bool is_reply = false;
};

std::string IpOf(const Shot& shot) {
  Packet packet =
      shot.is_v6 ? Tcp(0s, Ip("2001:db8::1"), Ip("2001:db8::2")) : Tcp(0s, Host(1), Host(2));
  packet.sequence = shot.sequence;
  packet.signal = shot.signal;
  if (shot.is_reply) packet = ReplyTo(packet);
  if (shot.signal == Signal::kAck) packet.traffic.bytes = shot.is_v6 ? 60 : 40;
  std::string ip = synthetic::IpHeaders(packet);
  ip[shot.is_v6 ? 7 : 8] = static_cast<char>(64 - shot.hops);
  ip[ip.size() - 4] = static_cast<char>(shot.hops);
  if (shot.is_v6) return ip;
  ip[10] = static_cast<char>(shot.hops);
  return ip.replace(4, 2, synthetic::Bytes().U16(shot.id).str());
}

std::string EthernetOf(const Shot& shot) {
  const uint16_t type = shot.is_v6 ? 0x86dd : 0x0800;
  if (shot.hops == 0)
    return synthetic::EthernetHeader(type).replace(5, 1, 1, shot.gateway) + IpOf(shot);
  return synthetic::EthernetHeader(0x8100) +
         synthetic::Bytes().U16(shot.hops).U16(type).Add(IpOf(shot)).str();
}

std::string PcapOfShots(const std::vector<Shot>& shots) {
  std::string file = synthetic::PcapHeader();
  for (const Shot& shot : shots) file += synthetic::PcapRecord(At(shot.at), EthernetOf(shot), 118);
  return file;
}

// As from `tcpdump -i any`.
std::string CookedPcapOfShots(const std::vector<Shot>& shots) {
  std::string file = synthetic::PcapHeader({.link_type = link_type::kLinuxCookedV2});
  for (const Shot& shot : shots) {
    synthetic::Bytes frame;
    frame.U16(0x0800).U16(0).U32(shot.interface).Zeros(12).Add(IpOf(shot));
    file += synthetic::PcapRecord(At(shot.at), frame.str(), 120);
  }
  return file;
}

std::string PcapngOfShots(const std::vector<Shot>& shots) {
  synthetic::Bytes file;
  file.U32(0x0a0d0d0a).U32(28).U32(0x1a2b3c4d).U16(1).U16(0).U64(UINT64_MAX).U32(28);
  for (int i = 0; i < 2; ++i) file.U32(1).U32(20).U16(link_type::kRaw).Zeros(6).U32(20);
  for (const Shot& shot : shots) {
    file.U32(6).U32(72).U32(shot.interface).U64(At(shot.at).time_since_epoch() / 1us);
    file.U32(40).U32(100).Add(IpOf(shot)).U32(72);
  }
  return file.str();
}

uint64_t PacketsOnce(const std::vector<std::string>& files) {
  const Replayed replayed(files, {.decoding = {.fingerprints = Fingerprints::kAll}});
  uint64_t in_graph = 0;
  for (const auto& row : replayed.graph.rows) in_graph += row.record.traffic.packets;
  uint64_t in_sources = 0;
  for (const SourceReport& source : replayed.sources) in_sources += source.traffic.packets;
  EXPECT_EQ(in_sources, in_graph);
  return in_graph;
}

TEST(PacketCopies, OfACaptureToolOrAMirrorCountOnce) {
  for (const bool is_v6 : {false, true}) {
    const std::string file = PcapOfShots({{.at = 0us, .is_v6 = is_v6},
                                          {.at = 3us, .is_v6 = is_v6},
                                          {.at = 5us, .sequence = 1060, .is_v6 = is_v6},
                                          {.at = 9us, .is_v6 = is_v6}});
    const Replayed replayed({file}, {.decoding = {.fingerprints = Fingerprints::kAll}});
    EXPECT_EQ(replayed.source().traffic, Weight(200, 2));
    EXPECT_EQ(replayed.source().skipped[Skip::kDuplicate], 2);
    EXPECT_EQ(replayed.source().warning, "");
  }
}

TEST(PacketCopies, FromEachSideOfSeveralRoutersCountOnce) {
  std::vector<Shot> shots;
  for (uint8_t hops = 0; hops < 6; ++hops) shots.push_back({.at = hops * 5ms, .hops = hops});
  EXPECT_EQ(PacketsOnce({PcapOfShots(shots)}), 1);
}

TEST(PacketCopies, OnTwoInterfacesCountOnceAndARetransmissionAgain) {
  const std::vector<Shot> shots{
      {.at = 0ms}, {.at = 5ms, .interface = 1}, {.at = 20ms}, {.at = 25ms, .interface = 1}};
  EXPECT_EQ(PacketsOnce({PcapngOfShots(shots)}), 2);
  EXPECT_EQ(PacketsOnce({CookedPcapOfShots(shots)}), 2);
}

TEST(PacketCopies, InTwoFilesCountOnceWhetherJoinedOrNot) {
  std::vector<Shot> here;
  std::vector<Shot> there;
  for (uint16_t i = 1; i <= 600; ++i) {
    here.push_back({.at = i * 10ms, .id = i});
    there.push_back({.at = (i * 10ms) + 30ms, .id = i});
  }
  EXPECT_EQ(PacketsOnce({PcapOfShots(here), PcapOfShots(there)}), 600);
  EXPECT_EQ(PacketsOnce({PcapOfShots(here), CookedPcapOfShots(there)}), 600);
  EXPECT_EQ(PacketsOnce({PcapOfShots(here) + PcapOfShots(there)}), 600);
}

TEST(PacketCopies, AreNeverRetransmissions) {
  const std::vector<std::vector<Shot>> cases{
      {{.id = 1}, {.at = 5us, .id = 2}},
      {{.id = 1}, {.at = 2ms, .id = 1}},
      {{.is_v6 = true}, {.at = 200us, .is_v6 = true}},
      {{.signal = Signal::kSyn}, {.at = 1s, .signal = Signal::kSyn}},
      {{.signal = Signal::kSyn}, {.at = 5us, .sequence = 7, .signal = Signal::kSyn}},
      {{.hops = 0}, {.at = 200ms, .hops = 1}},
  };
  for (size_t i = 0; i < cases.size(); ++i) EXPECT_EQ(PacketsOnce({PcapOfShots(cases[i])}), 2) << i;
}

TEST(PacketCopies, WithoutAnIdAreNotWhatIsResentAnotherWay) {
  const Shot first{.is_v6 = true};
  EXPECT_EQ(PacketsOnce({PcapOfShots({first, {.at = 30ms, .is_v6 = true, .gateway = 1}})}), 2);
  EXPECT_EQ(PacketsOnce({PcapOfShots({first, {.at = 2ms, .is_v6 = true, .gateway = 1}})}), 1);
  EXPECT_EQ(PacketsOnce({PcapOfShots({first, {.at = 30ms, .hops = 1, .is_v6 = true}})}), 2);
  EXPECT_EQ(PacketsOnce({PcapOfShots({first, {.at = 2ms, .hops = 1, .is_v6 = true}})}), 1);
  EXPECT_EQ(PacketsOnce({PcapOfShots({first}), PcapOfShots({{.at = 30ms, .is_v6 = true}})}), 1);
  EXPECT_EQ(PacketsOnce({PcapOfShots({{}, {.at = 30ms, .gateway = 1}})}), 1) << "the same id";
}

// Adds eight equal ACKs of IPv6, each captured so many times.
std::vector<Shot> WithAckBurst(std::vector<Shot> shots, int times) {
  for (int i = 1; i <= 8; ++i) {
    for (int copy = 0; copy < times; ++copy)
      shots.push_back({.at = (i * 12us) + (copy * 1us), .signal = Signal::kAck, .is_v6 = true});
  }
  return shots;
}

TEST(PacketCopies, AreNotDuplicateAcks) {
  const std::string burst = PcapOfShots(WithAckBurst({}, 1));
  EXPECT_EQ(PacketsOnce({burst}), 8);
  EXPECT_EQ(PacketsOnce({burst, burst}), 8);
}

TEST(PacketCopies, OfAcksAreAsManyAsOfTheConnectionsOtherPackets) {
  const Shot data{.is_v6 = true};
  const Shot reply{.is_v6 = true, .is_reply = true};
  EXPECT_EQ(PacketsOnce({PcapOfShots(WithAckBurst({data, data, data}, 3))}), 9);
  EXPECT_EQ(PacketsOnce({PcapOfShots(WithAckBurst({reply, reply}, 2))}), 9);
  EXPECT_EQ(PacketsOnce({PcapOfShots(WithAckBurst({data, reply, reply}, 1))}), 10);
}

TEST(PacketCopies, CountAndAreWarnedOfWhileTheSettingIsOff) {
  const ReadOptions sampling{.decoding = {.fingerprints = Fingerprints::kSample}};
  std::vector<Shot> mirrored;
  std::vector<Shot> with_a_few;
  for (uint16_t i = 1; i <= 1500; ++i) {
    const Shot shot{.at = i * 100us, .id = i};
    mirrored.insert(mirrored.end(), 2, shot);
    with_a_few.insert(with_a_few.end(), i % 50 == 0 ? 2 : 1, shot);
  }
  const Replayed replayed({PcapOfShots(mirrored)}, sampling);
  EXPECT_EQ(replayed.source().traffic.packets, 3000);
  EXPECT_THAT(replayed.source().warning, testing::HasSubstr("deduplicate=true"));
  EXPECT_EQ(Replayed({PcapOfShots(with_a_few)}, sampling).source().warning, "");
}

}  // namespace
}  // namespace hostgraph
