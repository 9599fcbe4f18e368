#include <gtest/gtest.h>

#include "core/query/match/matcher.h"
#include "core/query/ordered_reach.h"
#include "core/query/periods.h"
#include "core/query/triangles.h"
#include "tests/core/query/random_world.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

std::vector<Address> AddressesOf(const GraphView& view, std::span<const HostId> hosts) {
  std::vector<Address> addresses;
  for (const HostId host : hosts) addresses.push_back(view.AddressOf(host));
  return addresses;
}

TEST(OrderedReach, AgreesWithBruteForceBothWays) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size, dice.Between(1, 4));
    const Address start = Host(dice.Below(world.hosts));
    const uint32_t max_hops = dice.OneIn(2) ? kAnyHops : dice.Between(1, 3);
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      std::map<Address, std::pair<uint32_t, Time>> got;
      const auto listing =
          ListOrderedReachable(world.view, world.filter, start, direction, max_hops, kWholeList);
      for (const ReachedHost& row : listing.rows())
        got[world.view.AddressOf(row.host)] = {row.hops, *row.time};
      EXPECT_EQ(got, world.model.OrderedHops(start, direction, max_hops));
    }
    for (const auto& [goal, best] : world.model.OrderedHops(start, Direction::kOut, max_hops)) {
      const auto path =
          FindOrderedPath(world.view, world.filter, {.src = start, .dst = goal}, max_hops);
      ASSERT_TRUE(path && path->size() <= max_hops);
      EXPECT_EQ(path->back().time, best.second);
      EXPECT_TRUE(std::ranges::is_sorted(*path, {}, &Hop::time));
      for (Address at = start; const Hop& hop : *path) {
        const HostPair edge{.src = at, .dst = world.view.AddressOf(hop.dst)};
        EXPECT_TRUE(world.model.TicksOf(edge).contains(*hop.time));
        at = edge.dst;
      }
    }
  });
}

TEST(OrderedReach, ChainsInsideOneTickWhateverTheirOrder) {
  SealedTick tick{.start = At(0s)};
  for (const uint32_t from : {4, 2, 3, 1})
    tick.records.push_back({Host(from), Host(from + 1), {}, Sent(1)});
  Window window(1s, std::nullopt, 1);
  window.Apply(tick, SIZE_MAX);
  Budget budget;
  WindowView view(window, budget);
  EXPECT_EQ(FindOrderedPath(view, {}, {.src = Host(1), .dst = Host(5)}, kAnyHops).value().size(),
            4);
  EXPECT_FALSE(FindOrderedPath(view, {}, {.src = Host(1), .dst = Host(5)}, 3));
}

TEST(Periods, AgreeWithBruteForce) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size, 20);
    const uint32_t hold = dice.Between(1, 12);
    std::vector<HostPair> edges(dice.Between(1, 3));
    for (HostPair& edge : edges) edge = {.src = Host(dice.Below(3)), .dst = Host(dice.Below(2))};
    std::vector<TimeRange> expected;
    for (Time now = At(0s); now < At((size + hold) * 1s); now += 1s) {
      const bool all_active = std::ranges::all_of(edges, [&](HostPair edge) {
        return std::ranges::any_of(world.model.TicksOf(edge), [&](Time tick) {
          return tick <= now && now < tick + (hold * 1s);
        });
      });
      if (!all_active) continue;
      if (expected.empty() || expected.back().to != now) expected.push_back({.from = now});
      expected.back().to = now + 1s;
    }
    EXPECT_TRUE(std::ranges::equal(
        ListPeriods(world.view, world.filter, edges, hold * 1s, kWholeList).rows(), expected));
  });
}

TEST(Triangles, AgreeWithBruteForce) {
  ForAll([](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size, 4);
    const Address a = Host(dice.Below(world.hosts));
    const auto edges = world.model.Edges();
    std::vector<std::vector<Address>> expected;
    for (const auto& [edge, traffic] : edges) {
      const auto [b, c] = edge;
      if (std::set{a, b, c}.size() == 3 && edges.contains({a, b}) && edges.contains({c, a})) {
        expected.push_back({a, b, c});
      }
    }
    std::vector<std::vector<Address>> got;
    const auto listing = ListTriangles(world.view, world.filter, a, kWholeList);
    for (const Triangle& row : listing.rows()) got.push_back(AddressesOf(world.view, row));
    EXPECT_EQ(got, expected);
  });
}

TEST(Match, AgreesWithBruteForceWithAndWithoutSnapshots) {
  size_t matches_seen = 0;
  ForAll([&](Dice& dice, uint32_t size) {
    RandomWorld world(dice, size, 5);
    const Pattern pattern = RandomPattern(dice, world.hosts);
    const auto expected = world.model.Matches(pattern);
    matches_seen += expected.size();
    // Enough for every snapshot, for some, and for none.
    for (const size_t extract_bytes : {size_t{1} << 30, size_t{12'000}, size_t{0}}) {
      MemoryPool extract_memory(extract_bytes);
      std::multiset<std::vector<Address>> got;
      Matcher(world.view, pattern, world.filter, &extract_memory).FindAll([&](const Match& match) {
        const auto hosts =
            AddressesOf(world.view, std::span(match.hosts).first(pattern.ends.size()));
        if (got.size() < 20) {
          EXPECT_TRUE(world.model.IsWitness(pattern, hosts, match.times));
        }
        got.insert(hosts);
      });
      EXPECT_TRUE(std::ranges::equal(got, expected)) << got.size() << " of " << expected.size();
    }
    const auto page = ListMatches(world.view, pattern, world.filter, {.offset = 1, .limit = 1});
    ASSERT_EQ(page.total(), expected.size());
    if (expected.size() < 2) return;
    EXPECT_EQ(
        AddressesOf(world.view, std::span(page.rows().at(0).hosts).first(pattern.ends.size())),
        *std::next(expected.begin()));
  });
  EXPECT_GT(matches_seen, 1000);
}

}  // namespace
}  // namespace hostgraph
