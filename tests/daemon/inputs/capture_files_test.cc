#include <gmock/gmock.h>

#include <cstdio>
#include <cstring>

#include "daemon/inputs/frames/link.h"
#include "synthetic/frames.h"
#include "tests/daemon/inputs/describe.h"
#include "tests/daemon/inputs/replay_rig.h"

namespace hostgraph {
namespace {

using namespace std::string_literals;
using synthetic::Bytes;
using synthetic::Pcap;
using testing::HasSubstr;

constexpr auto kEndians = std::to_array({Bytes::Endian::kBig, Bytes::Endian::kLittle});
const uint64_t kStartSeconds = At(0s).time_since_epoch() / 1s;

Packet Any(Duration at = 0s) { return Tcp(at, Host(1), Host(2)); }
std::string AnyFrame() { return synthetic::EthernetFrame(Any()); }

// What Describe gives for this many of those packets in one tick.
std::string Counted(int seconds, int packets = 1) {
  return fmt::format("{}s 10.0.0.1>10.0.0.2 {}/{} tcp/443 initiated", seconds, 100 * packets,
                     packets);
}

TEST(PcapFile, MayBeOfTheModifiedKind) {
  for (const auto endian : kEndians) {
    Bytes file(endian);
    file.U32(0xa1b2cd34).Add(synthetic::PcapHeader({.endian = endian}).substr(4));
    for (const int second : {0, 1}) {
      file.U32(kStartSeconds + second).U32(5).U32(54).U32(114).U64(~0ULL).Add(AnyFrame());
    }
    EXPECT_EQ(Describe(Replayed({file.str()}).graph), Counted(0) + ", " + Counted(1));
  }
}

TEST(PcapFile, MayBeSeveralJoinedEndToEnd) {
  const std::string raw = synthetic::PcapHeader({.link_type = link_type::kRaw}) +
                          synthetic::PcapRecord(At(1s), synthetic::IpHeaders(Any()), 100);
  const Replayed replayed({Pcap(std::vector{Any()}) + Pcap({}) + raw});
  EXPECT_EQ(Describe(replayed.graph), Counted(0) + ", " + Counted(1));
  EXPECT_EQ(replayed.source().warning, "");

  // A part of another kind is not misread in silence.
  const Replayed mixed({raw + Pcap(std::vector{Any(2s)}, {.nanoseconds = true})});
  EXPECT_TRUE(mixed.source().traffic.packets == 2 || !mixed.source().warning.empty());
}

// Builds a pcapng file block by block, starting with a section.
class Pcapng {
 public:
  explicit Pcapng(Bytes::Endian endian = Bytes::Endian::kLittle) : endian_(endian), file_(endian) {
    Block(0x0a0d0d0a, Body().U32(0x1a2b3c4d).U16(1).U16(0).U64(~0ULL));
  }

  Bytes Body() const { return Bytes(endian_); }

  Pcapng& Block(uint32_t type, Bytes body) {
    const size_t length = 12 + body.Zeros(-body.str().size() % 4).str().size();
    file_.U32(type).U32(length).Add(body.str()).U32(length);
    return *this;
  }

  Pcapng& Interface(uint32_t link = link_type::kEthernet, uint8_t resolution = 6,
                    int64_t offset = 0) {
    Bytes body = Body().U16(link).U16(0).U32(0).U16(2).U16(5).Add("eth10").Zeros(3);
    if (resolution != 6) body.U16(9).U16(1).U8(resolution).Zeros(3);
    if (offset != 0) body.U16(14).U16(8).U64(offset);
    return Block(1, body.U32(0));
  }

  Pcapng& Enhanced(uint32_t interface = 0, uint64_t stamp = kStartSeconds * 1'000'000,
                   const std::string& frame = AnyFrame()) {
    Bytes body = Body().U32(interface).U32(stamp >> 32).U32(stamp);
    return Block(6, body.U32(frame.size()).U32(114).Add(frame));
  }

  const std::string& str() const { return file_.str(); }

 private:
  Bytes::Endian endian_;
  Bytes file_;
};

TEST(PcapngFile, HasSectionsWithInterfacesAndByteOrdersOfTheirOwn) {
  const std::string ip = synthetic::IpHeaders(Any());
  const uint64_t stamp = kStartSeconds * 1'000'000;
  std::string file;
  for (const auto endian : kEndians) {
    file += Pcapng(endian).Interface().Interface(101).Enhanced().Enhanced(1, stamp, ip).str();
    file += Pcapng(endian).Interface(101).Enhanced(0, stamp, ip).Enhanced(1).str();
  }
  for (const size_t block_bytes : {16, 100'000}) {
    const Replayed replayed({file + file}, {.block_bytes = block_bytes});
    EXPECT_EQ(Describe(replayed.graph), Counted(0, 12));
    EXPECT_EQ(Describe(replayed.source().skipped), "malformed=4");
  }
}

TEST(PcapngFile, HasAnyResolutionAndOffset) {
  const auto start = static_cast<int64_t>(kStartSeconds);
  const std::vector<std::tuple<uint8_t, uint64_t, int64_t>> cases{{0, 1, 0},
                                                                  {3, 1000, -3600},
                                                                  {6, 1'000'000, 7},
                                                                  {9, 1'000'000'000, 0},
                                                                  {12, 1'000'000'000'000, start},
                                                                  {0x80 | 10, 1024, 0},
                                                                  {0x80 | 32, 1ULL << 32, 0}};
  for (const auto endian : kEndians) {
    for (const auto& [resolution, per_second, offset] : cases) {
      const uint64_t next = (start + 1 - offset) * per_second;
      Pcapng file(endian);
      file.Interface(1, resolution, offset).Enhanced(0, next - 1).Enhanced(0, next);
      EXPECT_EQ(Describe(Replayed({file.str()}).graph), Counted(0) + ", " + Counted(1))
          << per_second;
    }
  }
}

TEST(PcapngFile, HasSimpleObsoleteAndUnknownBlocks) {
  const uint64_t stamp = (kStartSeconds + 1) * 1'000'000;
  for (const auto endian : kEndians) {
    Pcapng file(endian);
    file.Interface().Enhanced().Block(3, file.Body().U32(114).Add(AnyFrame()));
    file.Block(5, file.Body().Zeros(12)).Block(0xbad, file.Body().Zeros(MiB(3)));
    Bytes obsolete = file.Body().U16(0).U16(9).U32(stamp >> 32).U32(stamp).U32(54).U32(114);
    const Replayed replayed({file.Block(2, obsolete.Add(AnyFrame())).str()});
    EXPECT_EQ(Describe(replayed.graph), Counted(0, 2) + ", " + Counted(1));
    EXPECT_EQ(replayed.source().warning, "");
  }
}

TEST(PcapngFile, NamesAnUnknownLinkAndReadsTheOthers) {
  const Replayed replayed({Pcapng().Interface(189).Interface().Enhanced(0).Enhanced(1).str()});
  EXPECT_EQ(Describe(replayed.graph), Counted(0));
  EXPECT_EQ(Describe(replayed.source().skipped), "unknown_link=1");
  EXPECT_THAT(replayed.source().warning, HasSubstr("USB"));
}

TEST(PcapngFile, EndsAtDamageOrALimitWithTheCause) {
  const auto block = [](uint32_t type, uint32_t length, uint32_t then) {
    return Bytes(Bytes::Endian::kLittle).U32(type).U32(length).U32(then).str();
  };
  Pcapng crowded;
  for (int i = 0; i <= 4096; ++i) crowded.Interface();
  const std::vector<std::pair<std::string, std::string>> cases{
      {block(6, MiB(2), 0), "claims 2097152 bytes"},
      {block(0xbad, GiB(1), 0), "claims 1073741824 bytes"},
      {block(6, 0, 0), "claims 0 bytes"},
      {block(6, 33, 0), "claims 33 bytes"},
      {block(0xbad, 12, 16), "two lengths differ"},
      {block(6, 100, 0), "cut off"},
      {block(0xbad, 100, 0), "cut off"},
      {Pcapng().Interface(1, 99).str(), "impossible time resolution"},
      {crowded.str(), "over 4096 interfaces"}};
  for (const auto& [tail, cause] : cases) {
    const Replayed replayed({Pcapng().Interface().Enhanced().str() + tail});
    EXPECT_EQ(Describe(replayed.graph), Counted(0)) << cause;
    EXPECT_THAT(replayed.source().warning, HasSubstr(cause));
  }
  EXPECT_THAT(Replayed({Pcapng().str().substr(0, 20)}).error,
              HasSubstr("inside its pcapng header"));
}

std::string Packed(const std::string& tool, const std::string& content) {
  const Scratch scratch;
  const std::string command =
      fmt::format("{} -c <'{}' >'{}'", tool, scratch.Write("in", content), scratch.Path("out"));
  EXPECT_EQ(pclose(popen(command.c_str(), "r")), 0) << command;
  return ReadFile(scratch.Path("out"));
}

class Compressed : public testing::TestWithParam<const char*> {};

// The options make the blocks small, so that half a file has some whole ones.
INSTANTIATE_TEST_SUITE_P(Tools, Compressed,
                         testing::Values("gzip", "zstd", "xz -1", "bzip2 -1", "lz4 -B4"),
                         [](const auto& tool) {
                           return std::string(tool.param, std::strcspn(tool.param, " "));
                         });

TEST_P(Compressed, HoldsAnyKindOfFileInAnyNumberOfStreams) {
  for (const std::string& content :
       {Pcap(std::vector{Any()}), Pcapng().Interface().Enhanced().str(),
        fmt::format("src,dst,time,bytes,proto,dport\n10.0.0.1,10.0.0.2,{},100,tcp,443\n",
                    kStartSeconds)}) {
    const std::string whole = Packed(GetParam(), content);
    const std::string parts =
        Packed(GetParam(), content.substr(0, 30)) + Packed(GetParam(), content.substr(30));
    const Replayed replayed({whole, parts, Packed("gzip", whole)}, {.block_bytes = 16});
    EXPECT_EQ(Describe(replayed.graph), Counted(0, 3)) << replayed.error;
    // The later files are copies of the first.
    for (const SourceReport& source : replayed.sources)
      EXPECT_THAT(source.warning,
                  testing::AnyOf(
                      "", testing::StartsWith("some of its flows are reported by more than one")));
  }
}

TEST_P(Compressed, GivesWhatComesBeforeACut) {
  std::vector<Packet> packets;
  for (uint32_t i = 0; i < 10'000; ++i) packets.push_back(Tcp(i * 1ms, Host(i * i % 97), Host(2)));
  const std::string packed = Packed(GetParam(), Pcap(packets));

  const Replayed half({packed.substr(0, packed.size() / 2)});
  EXPECT_GT(half.source().traffic.packets, 1000);
  EXPECT_LT(half.source().traffic.packets, 10'000);
  EXPECT_THAT(half.source().warning, HasSubstr("cut off"));
  EXPECT_THAT(Replayed({packed.substr(0, packed.size() - 1)}).source().warning,
              HasSubstr("cut off"));
  EXPECT_THAT(Replayed({packed.substr(0, 8)}).error, HasSubstr("cut off"));

  const Replayed followed({packed + "something else"});
  EXPECT_EQ(followed.source().traffic.packets, 10'000);
  EXPECT_THAT(followed.source().warning, HasSubstr("other data follows"));
}

TEST(Unpacking, KeepsToItsMemory) {
  const Replayed replayed({Packed("xz -6", Pcap({}))}, {.scratch_bytes = MiB(1)});
  EXPECT_THAT(replayed.error, HasSubstr("raise memory_limit"));
}

TEST(OtherFormats, AreNamedWithTheirCure) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"PK\3\4", "save it as CSV"},
      {"\xd0\xcf\x11\xe0", "save it as CSV"},
      {std::string(257, '\0') + "ustar", "tar archive"},
      {"\x0c\xa5", "nfdump -r FILE -o csv"},
      {"snoop\0"s, "editcap"},
      {"GMBU", "editcap"},
      {"PAR1", "Parquet"}};
  for (const auto& [start, cure] : cases) {
    EXPECT_THAT(Replayed({start + std::string(600, '\0')}).error, HasSubstr(cure));
  }
}

TEST(Hints, SayWhenMostPacketsOnlyWrapTheTraffic) {
  const auto warning = [](uint16_t port, size_t wrapping, const ReadOptions& options = {}) {
    std::vector packets(100, Tcp(0s, Host(1), Host(2), 100, port));
    for (size_t i = 0; i < wrapping; ++i) packets[i].protocol = protocol::kUdp;
    return Replayed({Pcap(packets)}, options).source().warning;
  };
  EXPECT_THAT(warning(4789, 60), HasSubstr("set decapsulate=true"));
  EXPECT_EQ(warning(4789, 40), "");
  EXPECT_EQ(warning(4789, 60, {.decoding = {.decapsulate = true}}), "");
  EXPECT_THAT(warning(2055, 60), HasSubstr("give --flows"));
  EXPECT_EQ(warning(2055, 40), "");
}

}  // namespace
}  // namespace hostgraph
