#include "core/watch/watcher.h"

#include <gtest/gtest.h>

#include "tests/support/plain_graph.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

using Firing = std::pair<Time, std::vector<Address>>;

struct Rig {
  explicit Rig(const Pattern& pattern) : watcher({.name = "w", .pattern = pattern}, 1) {}

  void Apply(const SealedTick& tick, const Watcher::Limits& limits = {}) {
    window.Apply(tick, SIZE_MAX);
    watcher.Examine(
        window, tick.start, limits,
        [&](const Watcher::Firing& firing) {
          fired.emplace(tick.start, std::vector(firing.hosts.begin(), firing.hosts.end()));
        },
        [](const Watcher::Sum& /*sum*/) { ADD_FAILURE() << "no host is in many matches"; });
  }

  Window window{1s, 20s, 1};
  Watcher watcher;
  std::multiset<Firing> fired;
};

Pattern OneEdge(Duration within) {
  return {.ends = {{.variable = "?a"}, {.variable = "?b"}},
          .edges = {{.src = 0, .dst = 1}},
          .within = within};
}

SealedTick TickOf(Duration at, uint32_t sources) {
  SealedTick tick{.start = At(at)};
  for (uint32_t i = 1; i <= sources; ++i) tick.records.push_back({Host(i), Host(0), {}, Sent(1)});
  return tick;
}

// Whether the newest tick has a record that could complete this match.
bool Completes(const PlainGraph& newest, const Pattern& pattern,
               const std::vector<Address>& hosts) {
  return std::ranges::any_of(pattern.edges, [&](const Pattern::Edge& edge) {
    return (!pattern.ordered || &edge == &pattern.edges.back() || edge.min_bytes > 0) &&
           newest.Where({.labels = edge.labels})
               .Edges()
               .contains({hosts[edge.src], hosts[edge.dst]});
  });
}

TEST(Watcher, FiresAsAFullSearchOfEachTickWould) {
  size_t firings_seen = 0;
  ForAll([&](Dice& dice, uint32_t size) {
    Pattern pattern = RandomPattern(dice, 5);
    const Duration within = *(pattern.within = dice.Below(10) * 1s);
    Rig rig(pattern);
    PlainGraph model;
    std::map<std::vector<Address>, Time> last_match;
    std::multiset<Firing> expected;
    for (const SealedTick& tick : RandomTicks(dice, (size / 2) + 1, 5, 6)) {
      rig.Apply(tick);
      model.Add(tick);
      model = model.Where({.range = {.from = tick.start - within}});
      for (std::vector<Address> hosts : model.Matches(pattern)) {
        if (!Completes(model.Where({.range = {.from = tick.start}}), pattern, hosts)) continue;
        if (tick.start - std::exchange(last_match[hosts], tick.start) <= within) continue;
        if (pattern.ends.back().variable.empty()) hosts.pop_back();
        expected.emplace(tick.start, hosts);
      }
    }
    firings_seen += expected.size();
    EXPECT_EQ(rig.fired, expected);
  });
  EXPECT_GT(firings_seen, 300);
}

TEST(Watcher, ABindingThatKeepsMatchingFiresOnce) {
  Rig rig(OneEdge(10s));
  for (const Duration at : {0s, 9s, 19s, 28s, 39s}) rig.Apply(TickOf(at, 1));
  EXPECT_EQ(rig.fired,
            (std::multiset<Firing>{{At(0s), {Host(1), Host(0)}}, {At(39s), {Host(1), Host(0)}}}));
}

TEST(Watcher, CountsTheBindingsThatItHasNoRoomFor) {
  Rig rig(OneEdge(10s));
  SealedTick tick{.start = At(0s)};
  for (uint32_t i = 0; i < 1000; ++i)
    tick.records.push_back({Host(i), Host(i + 1000), {}, Sent(1)});
  rig.Apply(tick, {.bindings = 100});
  EXPECT_EQ(rig.fired.size(), 1000);
  EXPECT_GE(rig.watcher.counters().forgotten_bindings, 900);
  EXPECT_LE(rig.watcher.MemoryBytes(), 100 * 80);
}

}  // namespace
}  // namespace hostgraph
