#include "core/graph/tick_batcher.h"

#include <gmock/gmock.h>

#include <map>

#include "tests/support/property.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using Kind = SealedTick::Kind;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

struct Rig {
  explicit Rig(const TickBatcher::Options& options = {})
      : batcher(options, [this](SealedTick tick) { ticks.push_back(std::move(tick)); }) {}

  void Add(const std::vector<Packet>& packets) {
    batcher.Add(packets,
                [this](const Packet& packet) { late += packet.traffic.packets > 0 ? 1 : 0; });
  }

  std::map<Time, uint64_t> Packets(Kind kind = Kind::kWhole) const {
    std::map<Time, uint64_t> counts;
    for (const SealedTick& tick : ticks) {
      if (tick.kind != kind) continue;
      for (const TickRecord& record : tick.records) counts[tick.start] += record.traffic.packets;
    }
    return counts;
  }

  std::vector<SealedTick> ticks;
  int late = 0;
  TickBatcher batcher;
};

Packet Any(Duration at) { return Tcp(at, Host(1), Host(2)); }

GapList GapsOf(const Rig& rig) {
  GapList gaps;
  for (const SealedTick& tick : rig.ticks) gaps.Add(tick.gaps);
  return gaps;
}

TEST(TickBatcher, MarksBothTicksOfALatePacketButNoneForAStray) {
  Rig rig;
  Packet stray = Any(0s);
  stray.time = Packet::kUntimed;
  rig.Add({Any(10s), stray, Any(20s), Any(3500ms)});
  rig.batcher.Flush();
  EXPECT_THAT(GapsOf(rig).list(), ElementsAre(Gap{{At(3s), At(4s)}, Shortfall::kMoved},
                                              Gap{{At(18s), At(19s)}, Shortfall::kMoved}));
}

TEST(TickBatcher, MarksAFlowThatIsSqueezedIntoTheOpenTicks) {
  Rig rig;
  Packet flow = Any(20s);
  flow.lasted = 10s;
  rig.Add({flow});
  rig.batcher.Flush();
  EXPECT_THAT(GapsOf(rig).list(), ElementsAre(Gap{{At(10s), At(21s)}, Shortfall::kMoved}));
  EXPECT_EQ(rig.late, 0);
}

TEST(TickBatcher, HandsOnAGapEvenIfNoTrafficEverCame) {
  Rig rig;
  rig.batcher.NoteGap({.range = {At(1500ms), At(2500ms)}, .reason = Shortfall::kDropped});
  rig.batcher.Flush();
  EXPECT_THAT(GapsOf(rig).list(), ElementsAre(Gap{{At(1s), At(3s)}, Shortfall::kDropped}));
}

TEST(TickBatcher, SealsOnceLatenessHasPassed) {
  Rig rig;
  rig.Add({Any(0s), Any(2999ms), Any(900ms)});
  EXPECT_THAT(rig.Packets(), IsEmpty());
  rig.Add({Any(3s)});
  EXPECT_THAT(rig.Packets(), ElementsAre(Pair(At(0s), 2)));
  EXPECT_EQ(rig.ticks.back().records.size(), 1);
  EXPECT_EQ(rig.late, 0);
}

TEST(TickBatcher, BooksLatePacketsOnTheOldestOpenTick) {
  Rig rig;
  rig.Add({Any(10s), Any(1s), Any(7999ms), Any(8s)});
  rig.batcher.Flush();
  EXPECT_THAT(rig.Packets(), ElementsAre(Pair(At(8s), 3), Pair(At(10s), 1)));
  EXPECT_EQ(rig.late, 2);
}

TEST(TickBatcher, SpreadsAFlowOverItsOpenTicksAndKeepsTheTotal) {
  struct Case {
    Duration end;
    Duration lasted;
    uint64_t packets;
    size_t ticks;
    Duration first;
  };
  // The clock is at 1000s, and the oldest open tick at 500s.
  for (const Case& c : {Case{1000s, 3s, 10, 4, 997s}, Case{1000s, 100s, 2, 2, 900s},
                        Case{1000s, 100s, 1, 1, 1000s}, Case{504s, 60s, 1001, 5, 500s},
                        Case{1000s, 400s, 9999, 300, 600s}, Case{400s, 60s, 10, 1, 500s}}) {
    SCOPED_TRACE(c.packets);
    Rig rig({.lateness = 500s});
    rig.batcher.FollowWallClock(At(1000s));
    Packet flow = Any(c.end);
    flow.lasted = c.lasted;
    flow.traffic = Weight(1'000'003, c.packets);
    rig.Add({flow});
    rig.batcher.Flush();

    Traffic total;
    for (const SealedTick& tick : rig.ticks) {
      for (const TickRecord& record : tick.records) total += record.traffic.sent();
    }
    EXPECT_EQ(total, flow.traffic);
    const auto packets = rig.Packets();
    ASSERT_EQ(packets.size(), c.ticks);
    EXPECT_EQ(packets.begin()->first, At(c.first));
    EXPECT_EQ(packets.rbegin()->first, At(std::max<Duration>(c.end, 500s)));
    for (const auto& [tick, count] : packets) EXPECT_LE(count - (c.packets / c.ticks), 1);
    EXPECT_EQ(rig.late, c.end < 500s ? 1 : 0);
  }
}

TEST(TickBatcher, CrossesYearsInOneStep) {
  Rig rig({.resolution = 1ms});
  rig.Add({Any(0s), Any(24h * 3650)});
  EXPECT_EQ(rig.ticks.size(), 3);
}

TEST(TickBatcher, KeepsSealingWhileTheWallClockCatchesUp) {
  Rig rig;
  rig.batcher.FollowWallClock(At(100s));
  rig.batcher.FollowWallClock(At(50s));
  rig.Add({Any(50s)});
  rig.batcher.FollowWallClock(At(52s));
  EXPECT_THAT(rig.Packets(), ElementsAre(Pair(At(98s), 1)));
  rig.batcher.FollowWallClock(At(200s));
  EXPECT_EQ(rig.batcher.clock(), At(200s));
}

TEST(TickBatcher, StartsAfreshWhenTheWallClockComesBackFromFarAhead) {
  Rig rig;
  rig.batcher.FollowWallClock(At(24h));
  rig.Add({Any(24h)});
  rig.batcher.FollowWallClock(At(10s));
  rig.Add({Any(10s)});
  rig.batcher.FollowWallClock(At(13s));
  EXPECT_THAT(rig.Packets(), ElementsAre(Pair(At(10s), 1), Pair(At(24h), 1)));
  EXPECT_EQ(std::ranges::count(rig.ticks, Kind::kRewind, &SealedTick::kind), 1);
  EXPECT_EQ(rig.late, 0);
}

TEST(TickBatcher, ShedsNewRecordsOnlyOnceOlderTicksAreSealed) {
  Rig rig({.memory_bytes = 102 * OpenTick::kBytesPerSighting});
  rig.Add({Any(0s), Any(1s)});
  for (uint32_t i = 0; i < 150; ++i) rig.Add({Tcp(1s, Host(100 + i), Host(2)), Any(1s)});
  rig.batcher.Flush();
  EXPECT_EQ(rig.batcher.sealed_early(), 1);
  EXPECT_THAT(rig.Packets(), ElementsAre(Pair(At(0s), 1), Pair(At(1s), 151 + 99)));
  EXPECT_THAT(rig.Packets(Kind::kShed), ElementsAre(Pair(At(1s), 51)));
}

TEST(TickBatcher, LosesNothingAndKeepsTicksInOrder) {
  ForAll([](Dice& dice, uint32_t size) {
    Rig rig({.resolution = dice.Between(1, 3) * 500ms,
             .lateness = dice.Below(4) * 700ms,
             .memory_bytes = dice.Between(1, 200) * OpenTick::kBytesPerSighting});
    std::vector<Packet> packets;
    for (uint32_t i = 0; i < size * 10; ++i) {
      packets.push_back(
          Tcp((i * 20ms) + dice.Within(4s), Host(dice.Below(9)), Host(dice.Below(9))));
    }
    rig.Add(packets);
    rig.batcher.Flush();

    uint64_t counted = 0;
    Time newest_whole = Time::min();
    for (const SealedTick& tick : rig.ticks) {
      ASSERT_GT(tick.start, newest_whole);
      if (tick.kind == Kind::kWhole) newest_whole = tick.start;
      for (const TickRecord& record : tick.records) counted += record.traffic.packets;
    }
    EXPECT_EQ(counted, packets.size());
    EXPECT_TRUE(std::ranges::is_sorted(rig.ticks, {}, &SealedTick::start));
  });
}

}  // namespace
}  // namespace hostgraph
