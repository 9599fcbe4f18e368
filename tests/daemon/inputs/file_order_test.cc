#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <set>

#include "synthetic/frames.h"
#include "tests/daemon/inputs/replay_rig.h"

namespace hostgraph {
namespace {

using synthetic::Pcap;

// One packet every `pace`, each to a host of its own.
std::vector<Packet> Sweep(uint32_t count, Duration start, Duration pace) {
  std::vector<Packet> packets;
  packets.reserve(count);
  for (uint32_t i = 0; i < count; ++i)
    packets.push_back(Tcp(start + (i * pace), Host(0), Host(1 + i)));
  return packets;
}

void ExpectOwnTimes(const Replayed& replayed, std::vector<Packet> packets) {
  std::ranges::stable_sort(packets, {}, &Packet::time);
  const Replayed in_order({Pcap(packets)});
  ASSERT_EQ(in_order.starts, 1);
  const auto rows = [](const Replayed& of) {
    std::multiset<std::pair<Time, Address>> all;
    for (const auto& row : of.graph.rows) all.emplace(row.tick, row.record.dst);
    return all;
  };
  EXPECT_EQ(rows(replayed), rows(in_order));
  EXPECT_TRUE(replayed.gaps.empty());
  uint64_t counted = 0;
  for (const SourceReport& source : replayed.sources) {
    counted += source.traffic.packets;
    EXPECT_EQ(source.late, 0);
    EXPECT_EQ(source.warning, "");
  }
  EXPECT_EQ(counted, packets.size());
}

TEST(FileOrder, JoinedCapturesKeepTheirTimesBesideAnotherFile) {
  const auto later = Sweep(600, 24h, 1s);
  const auto earlier = Sweep(600, 0s, 1s);
  const auto between = Sweep(600, 5min, 1s);
  std::vector<Packet> all = later;
  all.insert(all.end(), earlier.begin(), earlier.end());
  all.insert(all.end(), between.begin(), between.end());
  for (const bool stores_ticks : {true, false}) {
    const Replayed replayed({Pcap(later) + Pcap(earlier), Pcap(between)}, {}, stores_ticks);
    EXPECT_EQ(replayed.starts, stores_ticks ? 1 : 2);
    ExpectOwnTimes(replayed, all);
  }
}

TEST(FileOrder, AStoreGetsEachTickOnceHoweverFewCanBeHeld) {
  const std::vector<Packet> ordered = Sweep(3000, 0s, 1s);
  std::vector<Packet> last_one_early = ordered;
  std::ranges::rotate(last_one_early, last_one_early.begin() + 1);
  for (const auto& packets : {ordered, last_one_early}) {
    const Replayed replayed({Pcap(packets)}, {.sort_bytes = KiB(16)}, /*stores_ticks=*/true);
    EXPECT_EQ(replayed.starts, 1);
    ExpectOwnTimes(replayed, packets);
  }
}

TEST(FileOrder, AShuffledCaptureIsSortedAlsoBeyondMemory) {
  std::vector<Packet> packets = Sweep(3000, 0s, 10s);
  std::ranges::shuffle(packets, std::minstd_rand(1));
  ExpectOwnTimes(Replayed({Pcap(packets)}), packets);
  ExpectOwnTimes(Replayed({Pcap(packets)}, {.sort_bytes = KiB(16)}), packets);
}

TEST(FileOrder, TwoClocksThatAlternateAreNoStrays) {
  std::vector<Packet> packets = Sweep(600, 0s, 1s);
  for (size_t i = 1; i < packets.size(); i += 2) packets[i].time += 2h;
  ExpectOwnTimes(Replayed({Pcap(packets)}), packets);
}

TEST(FileOrder, StraysOfASortedFileStillDoNotMoveTheClock) {
  std::vector<Packet> packets = Sweep(600, 0s, 1s);
  std::ranges::rotate(packets, packets.begin() + 300);
  for (size_t i = 10; i < 210; i += 10) packets[i].time += 5h;
  const Replayed replayed({Pcap(packets)});
  EXPECT_EQ(replayed.source().late, 20);
  EXPECT_EQ(replayed.graph.rows.back().tick, At(599s));
  EXPECT_THAT(replayed.source().warning, testing::HasSubstr("not believed"));

  packets = Sweep(600, 0s, 1s);
  for (const size_t i : {0, 1}) packets[i].time += 400 * 24h;
  EXPECT_EQ(Replayed({Pcap(packets)}).graph.rows.back().tick, At(599s));
}

// NOLINTBEGIN(concurrency-mt-unsafe): each test is a process of its own.
TEST(FileOrder, WithoutRoomToSortAllIsReadAndMarked) {
  const Scratch scratch;
  const std::string file =
      scratch.Write("a.pcap", Pcap(Sweep(600, 1h, 1s)) + Pcap(Sweep(600, 0s, 1s)));
  SourceTable table;
  const StopSignal stop;
  GapList gaps;
  Intake intake({}, [&](const SealedTick& tick) { gaps.Add(tick.gaps); }, table);
  Replay replay({.paths = {file}, .speed = {}, .reading = {.sort_bytes = KiB(16)}}, table, intake,
                stop);
  setenv("TMPDIR", "/proc", /*replace=*/1);
  const Result<> done = replay.Open().and_then([&] { return replay.Run(); });
  unsetenv("TMPDIR");
  Must(done);
  intake.Flush();
  const SourceReport source = table.Reports().front();
  EXPECT_EQ(source.traffic.packets, 1200);
  EXPECT_THAT(source.warning,
              testing::AllOf(testing::HasSubstr("$TMPDIR"), testing::HasSubstr("lateness=2h")));
  EXPECT_EQ(gaps.ReasonFor({At(0s), At(1s)}), Shortfall::kMoved);
}
// NOLINTEND(concurrency-mt-unsafe)

}  // namespace
}  // namespace hostgraph
