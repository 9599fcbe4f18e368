#include "core/graph/tick_batcher.h"

#include <gmock/gmock.h>

#include <map>

#include "core/graph/stray_filter.h"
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
    batcher.Add(packets, [this](const Packet& /*packet*/) { ++late; });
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

std::vector<Time> Filtered(const std::vector<Duration>& stamps, size_t batch) {
  StrayFilter filter;
  std::vector<Time> times;
  std::vector<Packet> packets;
  for (size_t i = 0; i < stamps.size(); ++i) {
    packets.push_back(Any(stamps[i]));
    if (packets.size() < batch && i + 1 < stamps.size()) continue;
    filter.Filter(packets);
    if (i + 1 == stamps.size()) filter.Finish(packets);
    for (const Packet& packet : std::exchange(packets, {})) times.push_back(packet.time);
  }
  return times;
}

TEST(StrayFilter, DoubtsOnlyASinglePacketFarAhead) {
  for (const size_t batch : {1, 2, 9}) {
    EXPECT_THAT(Filtered({0s, 5h, 1s, 2s}, batch),
                ElementsAre(At(0s), At(1s), Packet::kUntimed, At(2s)));
    EXPECT_THAT(Filtered({5h, 1s}, batch), ElementsAre(At(1s), Packet::kUntimed));
    EXPECT_THAT(Filtered({0s, 5h, 5h, 1s}, batch), ElementsAre(At(0s), At(5h), At(5h), At(1s)));
    EXPECT_THAT(Filtered({0s, 2h, 4h}, batch), ElementsAre(At(0s), At(2h), At(4h)));
  }
}

}  // namespace
}  // namespace hostgraph
