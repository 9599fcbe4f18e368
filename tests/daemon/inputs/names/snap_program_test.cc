#include "daemon/inputs/live/snap_program.h"

#include <gtest/gtest.h>
#include <pcap/pcap.h>

#include <cstdint>
#include <string>
#include <vector>

#include "daemon/inputs/frames/link.h"
#include "daemon/inputs/frames/packet_filter.h"
#include "synthetic/frames.h"
#include "synthetic/name_messages.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr SnapLengths kLengths{.usual = 256, .with_names = 4096};

int SnapLengthOf(const std::string& frame, const std::string& filter = "",
                 SnapLengths lengths = kLengths, int link = DLT_EN10MB) {
  const PacketFilter compiled = PacketFilter::Compile(filter, link).value();
  std::vector<bpf_insn> instructions = WithSnapLengths(*compiled.program(), link, lengths).value();
  const bpf_program program{.bf_len = static_cast<u_int>(instructions.size()),
                            .bf_insns = instructions.data()};
  const auto size = static_cast<uint32_t>(frame.size());
  const pcap_pkthdr header{.ts = {}, .caplen = size, .len = size};
  return pcap_offline_filter(&program, &header, synthetic::AsSpan(frame).data());
}

std::string LongUdp(const char* host, uint16_t from, uint16_t to) {
  return synthetic::UdpFrame({Ip(host), from}, {Ip(host), to}, std::string(500, 'x'));
}
std::string LongTcp(const char* host, uint16_t from, const std::string& start) {
  return synthetic::TcpFrame({Ip(host), from}, {Ip(host), 8443}, start + std::string(500, 'x'));
}

std::vector<std::string> FramesWithNames(const char* host) {
  return {LongUdp(host, 53, 40000), LongUdp(host, 5353, 5353),
          LongUdp(host, 68, 67),    LongUdp(host, 547, 546),
          LongTcp(host, 53, ""),    LongTcp(host, 40000, synthetic::TlsHello("a.example"))};
}

std::vector<std::string> FramesWithoutNames(const char* host) {
  return {LongUdp(host, 40000, 53), LongUdp(host, 40000, 443), LongTcp(host, 40000, "GET /"),
          LongTcp(host, 40000, "\x17\3\3\1\1\1"), LongTcp(host, 443, "\x16\3\3\1\1\2")};
}

void ExpectInEveryWrapping(std::string frame, int length) {
  const std::string cooked = "\1\1" + frame;
  EXPECT_EQ(SnapLengthOf(cooked, "", kLengths, DLT_LINUX_SLL), length);
  EXPECT_EQ(SnapLengthOf(frame.substr(synthetic::kEthernetHeaderBytes), "", kLengths, DLT_RAW),
            length);
  for (int tags = 0; tags <= 2; ++tags) {
    EXPECT_EQ(SnapLengthOf(frame), length) << tags;
    frame.insert(12, synthetic::Bytes().U16(0x8100).U16(7).str());
  }
}

TEST(SnapProgram, OnlyFramesThatCanHoldANameAreCapturedFurther) {
  for (const char* host : {"10.0.0.1", "fd00::1"}) {
    for (const std::string& frame : FramesWithNames(host)) ExpectInEveryWrapping(frame, 4096);
    for (const std::string& frame : FramesWithoutNames(host)) ExpectInEveryWrapping(frame, 256);
  }
}

TEST(SnapProgram, WithoutLearningNoneIs) {
  for (const std::string& frame : FramesWithNames("10.0.0.1"))
    EXPECT_EQ(SnapLengthOf(frame, "", {.usual = 256, .with_names = 256}), 256);
}

TEST(SnapProgram, TheUsersFilterStillDecidesWhatPasses) {
  EXPECT_EQ(SnapLengthOf(LongUdp("10.0.0.1", 53, 40000), "tcp or host 10.0.0.2"), 0);
  EXPECT_EQ(SnapLengthOf(LongUdp("10.0.0.2", 53, 40000), "tcp or host 10.0.0.2"), 4096);
  EXPECT_EQ(SnapLengthOf(LongTcp("10.0.0.1", 40000, ""), "tcp or host 10.0.0.2"), 256);
}

TEST(SnapProgram, NoFrameIsLostToAReadPastItsEnd) {
  for (const char version : {'\x4f', '\x6f'}) {
    // The longest headers that IP and TCP can claim, behind two tags.
    std::string frame = synthetic::Bytes()
                            .Zeros(12)
                            .U32(0x81000007)
                            .U32(0x81000007)
                            .U16(version == '\x4f' ? 0x0800 : 0x86dd)
                            .str();
    std::string ip(400, '\xff');
    ip.replace(
        0, 10,
        synthetic::Bytes().U8(version).Zeros(5).U8(version == '\x4f' ? 0 : 6).Zeros(2).U8(6).str());
    frame += ip;
    for (size_t size = 1; size < frame.size(); size += 7)
      EXPECT_EQ(SnapLengthOf(frame.substr(0, size)), 256) << size;
  }
}

}  // namespace
}  // namespace hostgraph
