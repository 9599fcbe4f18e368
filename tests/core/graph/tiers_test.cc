#include <gmock/gmock.h>

#include "core/graph/network_totals.h"
#include "core/graph/summaries.h"
#include "core/graph/window.h"
#include "core/query/estimates.h"
#include "core/query/reach.h"
#include "core/structures/side_thread.h"
#include "tests/support/plain_graph.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

using Kind = SealedTick::Kind;

// `count` hosts from `first` on each send to Host(0).
SealedTick Burst(Duration at, uint32_t first, uint32_t count, Kind kind = Kind::kWhole) {
  SealedTick tick{.start = At(at), .kind = kind};
  for (uint32_t i = first; i < first + count; ++i) {
    tick.records.push_back({.src = Host(i), .dst = Host(0), .label = {}, .traffic = Sent(40)});
  }
  return tick;
}

TEST(Window, SaysWhenAQuestionReachesPastIt) {
  Window window(1s, 10s, 1);
  window.Apply(Burst(5s, 1, 1), SIZE_MAX);
  EXPECT_EQ(window.Cover({.from = At(0s)}).shortfall, std::nullopt);
  window.Apply(Burst(14s, 2, 1), SIZE_MAX);
  EXPECT_EQ(window.hosts().size(), 3);
  window.Apply({.start = At(15s)}, SIZE_MAX);
  EXPECT_EQ(window.hosts().size(), 2);

  EXPECT_EQ(window.Cover({}).range, (TimeRange{.from = At(6s), .to = At(16s)}));
  EXPECT_EQ(window.Cover({}).shortfall, std::nullopt);
  EXPECT_EQ(window.Cover({.from = At(6s)}).shortfall, std::nullopt);
  EXPECT_EQ(window.Cover({.from = At(5s)}).shortfall, Shortfall::kExpired);
  EXPECT_EQ(window.Cover({.to = At(6s)}).shortfall, Shortfall::kExpired);
}

TEST(Window, EvictsTheOldestTicksAndRecoversItsMemory) {
  constexpr size_t kMemory = size_t{24} << 20;
  Window window(1s, 1min, 1);
  for (uint32_t second = 0; second < 20; ++second) {
    window.Apply(Burst(second * 1s, 1 + (second * 10'000), 10'000), kMemory);
    ASSERT_LE(window.MemoryBytes(), kMemory);
  }
  EXPECT_EQ(window.records().size() + window.losses().evicted, 200'000);
  EXPECT_EQ(window.Cover({}).shortfall, Shortfall::kShed);
  EXPECT_EQ(window.Cover({.from = At(19s)}).shortfall, std::nullopt);

  window.Apply(Burst(2min, 1, 1), kMemory);
  EXPECT_EQ(window.Cover({}).shortfall, std::nullopt);
  EXPECT_EQ(window.hosts().id_limit(), 2);
  EXPECT_LE(window.MemoryBytes(), kMemory / 3);
}

TEST(Window, KeepsItsMemoryFlatWhileItsHostsChange) {
  SideThread helper;
  Window window(1s, 2s, 1);
  size_t settled = 0;
  for (uint32_t second = 0; second < 400; ++second) {
    const uint32_t hosts = second % 50 == 0 ? 10'000 : 300;
    window.Apply(Burst(second * 1s, 1 + (second * 10'000), hosts), SIZE_MAX, nullptr, &helper);
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      ASSERT_EQ(window.peers(direction).edge_count(), window.records().edge_count());
    }
    ASSERT_EQ(window.hosts().size(), window.records().size() + 1);
    if (second < 100) settled = std::max(settled, window.MemoryBytes());
    ASSERT_LE(window.hosts().id_limit(), 11'000);
    // The ring lies across two chunks now and then.
    ASSERT_LE(window.MemoryBytes(), settled + kHugePage + 4096);
  }
}

TEST(Window, ShedsWhatOneTickHasTooMuchOf) {
  constexpr size_t kMemory = size_t{12} << 20;
  Window window(1s, std::nullopt, 1);
  window.Apply(Burst(0s, 1, 100'000), kMemory);
  EXPECT_LE(window.MemoryBytes(), kMemory);
  EXPECT_GT(window.records().size(), 0);
  EXPECT_EQ(window.records().size() + window.losses().shed, 100'000);
  EXPECT_EQ(window.Cover({.from = At(0s)}).shortfall, Shortfall::kShed);
}

TEST(Window, DropsOnlyTheFutureWhenTheClockIsSetBack) {
  Window window(1s, std::nullopt, 1);
  window.Apply(Burst(0s, 1, 2), SIZE_MAX);
  window.Apply(Burst(5h, 2, 3), SIZE_MAX);
  window.Apply({.start = At(1s), .kind = Kind::kRewind}, SIZE_MAX);
  window.Apply(Burst(1s, 1, 1), SIZE_MAX);
  EXPECT_EQ(window.losses().rewound, 3);
  EXPECT_EQ(window.hosts().size(), 3);
  EXPECT_EQ(window.Cover({}).range, (TimeRange{.from = At(0s), .to = At(2s)}));
}

Traffic Received(const Summaries& summaries, TimeRange range = {}) {
  Budget budget;
  return Estimates(summaries, range, budget).OfHost(Host(0), Direction::kIn);
}

TEST(Summaries, KeepWholeEpochsAndSeeShedTraffic) {
  Summaries summaries({.epoch = 1min, .keep = 2, .epoch_bytes = CuckooMatrix::kMinBytes});
  EXPECT_EQ(summaries.MemoryBytes(), 0);
  summaries.Apply(Burst(10s, 1, 1));
  summaries.Apply(Burst(70s, 1, 2, Kind::kShed));
  summaries.Apply(Burst(70s, 1, 4));
  const TimeRange one_tick{.from = At(61s), .to = At(62s)};
  EXPECT_EQ(Received(summaries).packets, 7);
  EXPECT_EQ(Received(summaries, one_tick).packets, 6);
  EXPECT_EQ(summaries.Cover(one_tick).range, (TimeRange{.from = At(1min), .to = At(2min)}));

  summaries.Apply({.start = At(2min)});
  EXPECT_EQ(Received(summaries).packets, 6);
  EXPECT_EQ(summaries.Cover({.from = At(30s)}).shortfall, Shortfall::kExpired);
}

TEST(Summaries, LetEpochsGoEarlyToStayWithinMemory) {
  constexpr size_t kEpoch = CuckooMatrix::kMinBytes;
  Summaries summaries({.epoch = 1min, .epoch_bytes = kEpoch, .memory_bytes = 2 * kEpoch});
  for (const Duration at : {0min, 1min, 2min}) summaries.Apply(Burst(at, 1, 1));
  EXPECT_EQ(summaries.MemoryBytes(), 2 * kEpoch);
  EXPECT_EQ(summaries.evicted_epochs(), 1);
  EXPECT_EQ(summaries.Cover({}).shortfall, Shortfall::kShed);
}

TEST(Summaries, NeverDenyAPathAndAreSureWhileNothingHasSpilled) {
  ForAll([](Dice& dice, uint32_t size) {
    const uint32_t hosts = size * 12;
    Summaries summaries(
        {.epoch = 10s, .epoch_bytes = CuckooMatrix::kMinBytes, .seed = dice.Bits()});
    PlainGraph model;
    for (const SealedTick& tick : RandomTicks(dice, 20, hosts, size * 4)) {
      summaries.Apply(tick);
      model.Add(tick);
    }
    const Address src = Host(dice.Below(hosts));
    const uint32_t max_hops = dice.Between(1, 6);
    const auto truth = model.Hops(src, Direction::kOut, max_hops);
    for (int round = 0; round < 10; ++round) {
      const Address dst = Host(dice.Below(hosts));
      if (dst == src) continue;
      Budget budget;
      const auto answer =
          Estimates(summaries, {}, budget).Reaches({.src = src, .dst = dst}, max_hops);
      EXPECT_NE(answer, !truth.contains(dst));
      EXPECT_TRUE(answer.has_value() || summaries.spill_count() > 0);
    }
  });
}

TEST(NetworkTotals, KeepTheirCountsAcrossARename) {
  const Network servers{.name = "servers", .prefixes = {Prefix(Host(0))}};
  NetworkTotals totals({servers});
  totals.Apply(Burst(0s, 1, 2));
  totals.Rename({{.name = "desk", .prefixes = {Prefix(Host(1))}}, servers});
  totals.Apply(Burst(1s, 1, 2));
  std::map<std::string, uint64_t> bytes;
  for (const auto& pair : totals.Pairs()) {
    if (pair.bytes > 0) bytes[pair.src + ">" + pair.dst] = pair.bytes;
  }
  EXPECT_EQ(bytes, (decltype(bytes){{"desk>servers", 40}, {"other>servers", 120}}));
}

}  // namespace
}  // namespace hostgraph
