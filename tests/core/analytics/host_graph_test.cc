#include "core/analytics/host_graph.h"

#include <gtest/gtest.h>

#include "core/analytics/rankings.h"
#include "core/query/window_view.h"
#include "tests/support/plain_graph.h"
#include "tests/support/property.h"

namespace hostgraph {
namespace {

std::string Describe(const HostGraph& hosts, ThreadTeam& team) {
  Budget budget;
  const Analysis analysis{.hosts = hosts, .team = team, .budget = budget};
  std::string text = fmt::format("{} edges\n", hosts.graph().edge_count());
  for (const Component& component : ListComponents(analysis, {}).TakeRows()) {
    text += fmt::format("{} from {}\n", component.size, component.hosts.front().ToString());
  }
  for (const auto& [host, score] : RankByPageRank(analysis, 3, {}).listing.TakeRows()) {
    text += fmt::format("{} {}\n", host.ToString(), score);
  }
  return text;
}

TEST(HostGraph, FollowsASlidingWindowAsAFreshCopyWouldFindIt) {
  ThreadTeam team(2);
  ForAll([&](Dice& dice, uint32_t size) {
    Window window(1s, dice.Between(1, 6) * 1s, dice.Bits());
    HostGraph follower({}, team, std::pmr::get_default_resource());
    EdgeChanges changes(SIZE_MAX);
    // Many hosts and few records, so that ids pass from one host to the next.
    for (const SealedTick& tick : RandomTicks(dice, (size / 2) + 1, 60, 8)) {
      window.Apply(tick, SIZE_MAX, &changes);
      if (!dice.OneIn(5)) continue;
      follower.Follow(std::exchange(changes, EdgeChanges(SIZE_MAX)), team);
      Budget budget;
      WindowView view(window, budget);
      EdgeCopy copy = EdgeCopy::Of(view, {});
      copy.Renumber();
      ASSERT_EQ(Describe(follower, team),
                Describe(HostGraph(std::move(copy), team, budget.memory()), team));
    }
  });
}

TEST(EdgeChanges, GiveUpAtTheirLimit) {
  EdgeChanges changes(1000);
  for (int i = 0; i < 100; ++i) changes.Add({});
  EXPECT_TRUE(changes.overflowed());
  EXPECT_TRUE(changes.list().empty());
}

}  // namespace
}  // namespace hostgraph
