#include <gtest/gtest.h>

#include "core/query/hosts.h"
#include "core/query/memory_pool.h"
#include "core/query/reach.h"
#include "core/query/seen.h"
#include "core/query/timeline.h"
#include "tests/core/query/random_world.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

EdgeSelection RandomSelection(Dice& dice, uint32_t hosts) {
  return {.src = RandomHosts(dice, hosts), .dst = RandomHosts(dice, hosts)};
}

bool Selects(const EdgeSelection& selection, HostPair edge) {
  return selection.src.Contains(edge.src) && selection.dst.Contains(edge.dst);
}

TEST(Queries, EdgesAreRankedPagedAndTimed) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    const EdgeSelection selection = RandomSelection(dice, world.hosts);
    std::vector<std::pair<HostPair, Activity>> expected;
    for (const auto& entry : world.model.Edges()) {
      if (Selects(selection, entry.first)) expected.emplace_back(entry);
    }
    std::ranges::stable_sort(expected, std::greater(),
                             [](const auto& e) { return e.second.bytes; });

    const Page page{.offset = dice.Below(4), .limit = dice.Below(40)};
    const auto listing = ListEdges(world.view, world.filter, selection, page);
    ASSERT_EQ(listing.total(), expected.size());
    ASSERT_EQ(listing.rows().size(),
              std::min(page.limit, expected.size() - std::min(page.offset, expected.size())));
    for (size_t rank = page.offset; const EdgeTotals& row : listing.rows()) {
      const auto& [edge, traffic] = expected[rank++];
      EXPECT_EQ(world.view.AddressOf(row.src), edge.src);
      EXPECT_EQ(world.view.AddressOf(row.dst), edge.dst);
      EXPECT_EQ(row.traffic, traffic);
      EXPECT_EQ(SumEdges(world.view, world.filter, {&edge, 1}), traffic);
      const Seen seen = WhenSeen(world.view, {.src = row.src, .dst = row.dst}, world.filter);
      EXPECT_EQ(seen.first, *world.model.TicksOf(edge).begin());
      EXPECT_EQ(seen.last, *world.model.TicksOf(edge).rbegin());
    }
  });
}

void ExpectSame(const HostTotals& got, const HostTotals& expected) {
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    EXPECT_EQ(got[direction].traffic, expected[direction].traffic);
    EXPECT_EQ(got[direction].peers, expected[direction].peers);
  }
}

TEST(Queries, HostsSumTheirEdges) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    std::map<Address, HostTotals> expected;
    for (const auto& [edge, traffic] : world.model.Edges()) {
      for (HostSide* side : {&expected[edge.src].out, &expected[edge.dst].in}) {
        side->traffic += traffic;
        ++side->peers;
      }
    }
    const auto sort = static_cast<HostSort>(dice.Below(5));
    const auto listing = ListHosts(world.view, world.filter, sort, {}, kWholeList);
    ASSERT_EQ(listing.rows().size(), expected.size());
    EXPECT_TRUE(std::ranges::is_sorted(listing.rows(), std::greater(), [&](const HostRow& row) {
      return SortKey(row.totals, sort);
    }));
    for (const HostRow& row : listing.rows()) {
      ExpectSame(row.totals, expected[world.view.AddressOf(row.host)]);
      ExpectSame(world.view.TotalsOf(row.host, world.filter), row.totals);
    }
  });
}

TEST(Queries, TheTimelineSumsEachStep) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size);
    const EdgeSelection selection = RandomSelection(dice, world.hosts);
    const Duration step = dice.Between(1, 7) * 1s;
    std::map<Time, Activity> expected;
    for (const PlainGraph::Row& row : world.model.rows) {
      if (Selects(selection, row.edge())) expected[Floor(row.tick, step)] += row.record.traffic;
    }
    std::vector<std::pair<const Time, Activity>> got;
    const auto listing = Timeline(world.view, world.filter, selection, step, kWholeList).steps;
    for (const auto& [start, traffic] : listing.rows()) got.emplace_back(start, traffic);
    EXPECT_TRUE(std::ranges::equal(got, expected));
  });
}

TEST(Queries, ReachFindsTheFewestHops) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size, 2);
    const Address start = Host(dice.Below(world.hosts));
    const uint32_t max_hops = dice.OneIn(2) ? kAnyHops : dice.Between(1, 3);
    const auto direction = static_cast<Direction>(dice.Below(2));
    std::map<Address, uint32_t> got;
    const auto listing =
        ListReachable(world.view, world.filter, start, direction, max_hops, kWholeList);
    for (const ReachedHost& row : listing.rows()) got[world.view.AddressOf(row.host)] = row.hops;
    EXPECT_EQ(got, world.model.Hops(start, direction, max_hops));

    const Address goal = Host(dice.Below(world.hosts));
    if (goal == start) return;
    const auto hops = world.model.Hops(start, Direction::kOut, max_hops);
    const Path path =
        FindPath(world.view, world.filter, {.src = start, .dst = goal}, max_hops).value_or(Path());
    ASSERT_EQ(path.size(), hops.contains(goal) ? hops.at(goal) : 0);
    for (Address at = start; const Hop& hop : path) {
      const HostPair edge{.src = at, .dst = world.view.AddressOf(hop.dst)};
      EXPECT_TRUE(world.model.TicksOf(edge).contains(hop.time.value_or(Time())));
      at = edge.dst;
    }
  });
}

class BusyWindow : public testing::Test {
 protected:
  BusyWindow() {
    Dice dice(1);
    for (const SealedTick& tick : RandomTicks(dice, 60, 5000, 1000)) window_.Apply(tick, SIZE_MAX);
  }

  Window window_{1s, std::nullopt, 1};
};

TEST_F(BusyWindow, AQueryStopsWhenInterrupted) {
  Budget budget(nullptr, [] { return Shortfall::kTimeLimit; });
  WindowView view(window_, budget);
  EXPECT_LT(ListEdges(view, {}, {}, {}).total(), window_.records().edge_count() / 2);
  EXPECT_EQ(budget.shortfall(), Shortfall::kTimeLimit);
}

TEST_F(BusyWindow, PeersCostTheirDegreeNotTheirRecords) {
  SealedTick tick{.start = At(60s), .records = {{Host(9001), Host(9002), {}, Sent(1)}}};
  for (int i = 0; i < 50'000; ++i, tick.start += 1s) window_.Apply(tick, SIZE_MAX);
  Budget budget(nullptr, [] { return Shortfall::kTimeLimit; });
  WindowView view(window_, budget);
  EXPECT_EQ(ListEdges(view, {}, {.src = HostsOf(Host(9001))}, {}).rows().at(0).traffic.bytes,
            50'000);
  EXPECT_EQ(ListReachable(view, {}, Host(9001), Direction::kOut, kAnyHops, {}).total(), 1);
  EXPECT_EQ(budget.shortfall(), std::nullopt);
}

TEST_F(BusyWindow, AQueryStaysWithinItsMemory) {
  MemoryPool pool(64 << 10);
  Budget budget(&pool, nullptr);
  WindowView view(window_, budget);
  EXPECT_EQ(ListEdges(view, {}, {}, {}).rows().size(), Page::kDefaultLimit);
  EXPECT_THROW(ListEdges(view, {}, {}, kWholeList), MemoryPool::Exhausted);
  EXPECT_EQ(pool.used(), 0);
}

}  // namespace
}  // namespace hostgraph
