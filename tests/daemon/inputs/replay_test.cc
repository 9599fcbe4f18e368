#include <gmock/gmock.h>
#include <sys/resource.h>

#include "synthetic/frames.h"
#include "tests/daemon/inputs/replay_rig.h"

namespace hostgraph {
namespace {

using synthetic::Bytes;
using synthetic::Pcap;
using testing::ElementsAre;
using testing::HasSubstr;

const HostPair kEdge{.src = Host(1), .dst = Host(2)};

std::vector<Packet> Steady(size_t count, Duration start = 0s, Duration gap = 100ms) {
  std::vector<Packet> packets;
  for (size_t i = 0; i < count; ++i, start += gap) packets.push_back(Tcp(start, Host(1), Host(2)));
  return packets;
}

TEST(Replay, ReadsPcapInEitherByteOrderAndPrecision) {
  for (const auto endian : {Bytes::Endian::kBig, Bytes::Endian::kLittle}) {
    for (const bool nanoseconds : {false, true}) {
      const Replayed replayed(
          {Pcap(Steady(2, 999ms, 2ms), {.endian = endian, .nanoseconds = nanoseconds})});
      EXPECT_THAT(replayed.graph.TicksOf(kEdge), ElementsAre(At(0s), At(1s)));
      EXPECT_EQ(replayed.source().traffic, Weight(200, 2));
    }
  }
}

TEST(Replay, ReadsAcrossBlocksAndPast2038) {
  const Replayed replayed({Pcap(Steady(1000, 24h * 365 * 20))}, {.block_bytes = 50});
  EXPECT_EQ(replayed.source().traffic.packets, 1000);
  EXPECT_EQ(replayed.graph.rows.at(0).tick, At(24h * 365 * 20));
}

TEST(Replay, MergesFilesByTime) {
  const Replayed replayed(
      {Pcap(Steady(900, 200s)), Pcap(Steady(3000)), Pcap({}), Pcap(Steady(700, 50ms, 333ms))});
  EXPECT_EQ(replayed.graph.Edges().at(kEdge).packets, 4600);
  for (const SourceReport& source : replayed.sources) {
    EXPECT_EQ(source.late, 0);
    EXPECT_EQ(source.state, SourceState::kDone);
  }
}

TEST(Replay, ReadsMoreRotatedFilesThanThereAreDescriptors) {
  std::vector<std::string> files;
  for (int i = 300; i > 0; --i) files.push_back(Pcap(Steady(300, i * 30s)));
  rlimit before{};
  getrlimit(RLIMIT_NOFILE, &before);
  const rlimit few{.rlim_cur = 32, .rlim_max = before.rlim_max};
  setrlimit(RLIMIT_NOFILE, &few);
  const Replayed replayed(files);
  setrlimit(RLIMIT_NOFILE, &before);
  EXPECT_EQ(replayed.graph.Edges().at(kEdge).packets, 90'000);
  EXPECT_EQ(replayed.graph.TicksOf(kEdge).size(), 9000);
}

TEST(Replay, AStrayStampHoldsUpNeitherItsFileNorTheClock) {
  for (const size_t stray : {0, 255, 400}) {
    std::vector<Packet> packets = Steady(600);
    packets[stray].time += 24h * 3650;
    const Replayed replayed({Pcap(packets), Pcap(Steady(600))});
    EXPECT_EQ(replayed.source().late + replayed.sources[1].late, 1);
    EXPECT_EQ(*replayed.graph.TicksOf(kEdge).rbegin(), At(59s));
  }
}

TEST(Replay, KeepsTheWholePacketsOfACutOrDamagedFile) {
  const std::string whole = Pcap(Steady(10));
  const Replayed cut({whole.substr(0, whole.size() - 10)});
  EXPECT_EQ(cut.source().traffic.packets, 9);
  EXPECT_EQ(cut.source().skipped[Skip::kTruncated], 1);
  EXPECT_THAT(cut.source().warning, HasSubstr("cut off"));

  const Replayed damaged({whole + std::string(100, '\xff')});
  EXPECT_EQ(damaged.source().traffic.packets, 10);
  EXPECT_THAT(damaged.source().warning, HasSubstr("claims 4294967295 bytes"));
}

TEST(Replay, CountsWhatTheFilterOrTheLinkLeavesOut) {
  const std::vector packets{Tcp(0s, Host(1), Host(2), 100, 22), Tcp(0s, Host(1), Host(2))};
  const Replayed filtered({Pcap(packets)}, {.filter = "tcp port 22"});
  EXPECT_EQ(filtered.source().traffic.packets, 1);
  EXPECT_EQ(filtered.source().skipped[Skip::kFiltered], 1);

  const Replayed unknown({Pcap(packets, {.link_type = 189})});
  EXPECT_EQ(unknown.source().skipped[Skip::kUnknownLink], 2);
  EXPECT_THAT(unknown.source().warning, HasSubstr("USB"));
}

TEST(Replay, RefusesAFileOfWhichNothingCanBeRead) {
  EXPECT_THAT(Replayed({""}).error, HasSubstr("it is empty"));
  EXPECT_THAT(Replayed({Pcap({}).substr(0, 10)}).error, HasSubstr("inside its pcap header"));
  EXPECT_THAT(Replayed({"\x89PNG\r\n\x1a\n" + std::string(99, '\0')}).error,
              HasSubstr("it is not a"));
}

}  // namespace
}  // namespace hostgraph
