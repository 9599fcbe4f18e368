#include <gtest/gtest.h>

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/watch/watcher.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr uint32_t kBusy = 1;
constexpr uint32_t kFirstTarget = 1'000'000;

// ?0 -> ?1 -> ..., over initiated traffic.
Pattern ChainOf(size_t edges, bool ordered = true) {
  Pattern pattern{.ends = {{.variable = "?0"}}, .edges = {}, .ordered = ordered, .within = 10min};
  for (size_t i = 1; i <= edges; ++i) {
    pattern.ends.push_back({.variable = "?" + std::to_string(i)});
    pattern.edges.push_back({.src = i - 1, .dst = i});
    pattern.edges.back().labels.initiated_only = true;
  }
  return pattern;
}

// Gathers traffic, and shows it to a watcher one second at a time.
class Network {
 public:
  explicit Network(const Pattern& pattern) : watcher({.name = "w", .pattern = pattern}, 1) {}

  void Call(uint32_t src, uint32_t dst, bool initiated = true) {
    records_.push_back({Host(src), Host(dst), Label(Service(6), initiated), Sent(1)});
  }

  void Hop(uint32_t src, uint32_t via, uint32_t dst) {
    Call(src, via);
    Call(via, dst);
  }

  void CallsTo(uint32_t dst, uint32_t first, uint32_t count) {
    for (uint32_t i = 0; i < count; ++i) Call(first + i, dst);
  }

  // Each of these meets hosts that were never seen before.
  void SweepOut(uint32_t count, uint32_t sweeper = kBusy) {
    for (uint32_t i = 0; i < count; ++i) Call(sweeper, next_stranger_++);
  }
  void SweepIn(uint32_t count, bool initiated = true) {
    for (uint32_t i = 0; i < count; ++i) Call(next_stranger_++, kBusy, initiated);
  }
  std::vector<uint32_t> NewChain(size_t edges) {
    std::vector<uint32_t> hosts{next_stranger_++};
    for (size_t i = 0; i < edges; ++i) {
      hosts.push_back(next_stranger_++);
      Call(hosts[i], hosts[i + 1]);
    }
    return hosts;
  }

  void Tick(Duration after = 1s) {
    now_ += after;
    window_.Apply({.start = At(now_), .records = std::exchange(records_, {})}, SIZE_MAX);
    const auto fire = [&](const Watcher::Firing& firing) {
      ++events;
      ++fired_[{firing.hosts.begin(), firing.hosts.end()}];
    };
    watcher.Examine(window_, At(now_), limits, fire, [&](const Watcher::Sum& sum) {
      summed[sum.host] += sum.matches;
      is_lower_bound = is_lower_bound || sum.is_lower_bound;
    });
  }

  int TimesFired(const std::vector<uint32_t>& chain) {
    std::vector<Address> hosts;
    hosts.reserve(chain.size());
    for (const uint32_t number : chain) hosts.push_back(Host(number));
    return fired_[hosts];
  }

  std::vector<Address> SummedHosts() const {
    std::vector<Address> hosts;
    hosts.reserve(summed.size());
    for (const auto& [host, matches] : summed) hosts.push_back(host);
    return hosts;
  }

  Watcher watcher;
  Watcher::Limits limits;
  size_t events = 0;
  std::map<Address, uint64_t> summed;
  bool is_lower_bound = false;

 private:
  Window window_{1s, 1h, 1};
  Duration now_{};
  uint32_t next_stranger_ = kFirstTarget;
  std::vector<TickRecord> records_;
  std::map<std::vector<Address>, int> fired_;
};

TEST(BusyHost, HasAThousandEventsAndTheRestIsCountedExactly) {
  for (const bool outward : {true, false}) {
    Network net(ChainOf(1));
    net.SweepOut(outward ? 5000 : 0);
    net.SweepIn(outward ? 0 : 5000);
    net.Tick();
    EXPECT_EQ(net.events, 1000);
    EXPECT_EQ(net.summed, (std::map<Address, uint64_t>{{Host(kBusy), 4000}}));
    EXPECT_EQ(net.watcher.counters().summed_matches, 4000);
    EXPECT_FALSE(net.is_lower_bound);
  }
}

TEST(BusyHost, IsSummedAlsoWhereThePatternNamesIt) {
  Pattern pattern = ChainOf(1);
  pattern.ends[0] = {.host = Host(kBusy)};
  Network net(pattern);
  net.SweepOut(1500);
  net.Tick();
  EXPECT_EQ(net.summed[Host(kBusy)], 500);
}

TEST(BusyHost, IsSummedWhenItSweepsSlowly) {
  Network net(ChainOf(1));
  for (int second = 0; second < 3000; ++second) {
    net.SweepOut(3);
    net.Tick();
  }
  // It earns five matches back for each nine, so its thousand last for 2250.
  EXPECT_NEAR(static_cast<double>(net.events), 2250, 10);
  EXPECT_EQ(net.events + net.summed[Host(kBusy)], 9000);
}

TEST(BusyHost, IsSummedThoughMoreHostsMatchBetweenItsBurstsThanAreRemembered) {
  Network net(ChainOf(1));
  net.limits.bindings = 2000;
  for (int second = 0; second < 5; ++second) {
    net.SweepOut(400);
    net.Tick();
    for (int other = 0; other < 200; ++other) net.NewChain(1);
    net.Tick();
  }
  EXPECT_NEAR(static_cast<double>(net.summed[Host(kBusy)]), 1000, 20);
}

// The busy host is inside a chain of `edges`, after `position` of them. Where the chain ends next
// to it, it sweeps; elsewhere 300 hosts lie between.
void ExpectOtherChainsToFire(size_t edges, size_t position, bool ordered) {
  SCOPED_TRACE(testing::Message() << edges << " edges, at " << position << ", " << ordered);
  Network net(ChainOf(edges, ordered));
  std::vector<std::vector<uint32_t>> chains;
  for (uint32_t second = 0; second < 4; ++second) {
    net.SweepIn(position == 1 ? 2000 : 0);
    net.SweepOut(position + 1 == edges ? 2000 : 0);
    for (uint32_t i = 100; i < 400; ++i) {
      if (position == 2) net.Hop(i + 1000, i, kBusy);
      if (position + 2 == edges) net.Hop(kBusy, i, i + 1000 + (second * 1000));
    }
    chains.push_back(net.NewChain(edges));
    net.Tick();
  }
  for (const auto& chain : chains) EXPECT_EQ(net.TimesFired(chain), 1);
  EXPECT_EQ(net.SummedHosts(), std::vector{Host(kBusy)});
  EXPECT_TRUE(net.is_lower_bound);
  EXPECT_LT(net.events, 1100);
  EXPECT_EQ(net.watcher.counters().ticks_over_budget, 0);
}

TEST(BusyHost, LeavesTheBudgetToOtherChainsWhereverItStands) {
  ExpectOtherChainsToFire(2, 1, /*ordered=*/true);
  ExpectOtherChainsToFire(2, 1, /*ordered=*/false);
  ExpectOtherChainsToFire(3, 1, /*ordered=*/true);
  ExpectOtherChainsToFire(3, 2, /*ordered=*/true);
}

// As a worm does. Each of them alone would take a quarter of the steps.
TEST(BusyHost, ManyAtOnceLeaveTheBudgetToOtherChains) {
  for (const uint32_t sweepers : {6U, 40U}) {
    SCOPED_TRACE(sweepers);
    Network net(ChainOf(2));
    for (uint32_t host = 1; host <= sweepers; ++host) net.CallsTo(host, host * 1000, 300);
    for (int second = 0; second < 6; ++second) {
      const auto before = net.NewChain(2);
      for (uint32_t host = 1; host <= sweepers; ++host) net.SweepOut(3000 / sweepers, host);
      const auto after = net.NewChain(2);
      // Its search takes more steps than its own records earn.
      const uint32_t jump_host = 500'000 + (static_cast<uint32_t>(second) * 100);
      net.CallsTo(jump_host, jump_host + 1, 20);
      net.Call(jump_host, jump_host + 50);
      net.Tick();
      EXPECT_EQ(net.TimesFired(before), 1);
      EXPECT_EQ(net.TimesFired(after), 1);
      EXPECT_EQ(net.TimesFired({jump_host + 1, jump_host, jump_host + 50}), 1);
    }
  }
}

TEST(BusyHost, LeavesTheBudgetToOtherChainsWhenItsSearchFindsNothing) {
  Network net(ChainOf(2));
  for (int second = 0; second < 3; ++second) {
    net.SweepOut(2000);
    net.SweepIn(2000, /*initiated=*/false);
    const auto chain = net.NewChain(2);
    net.Tick();
    EXPECT_EQ(net.TimesFired(chain), 1);
  }
  EXPECT_EQ(net.watcher.counters().ticks_over_budget, 3);
}

TEST(BusyHost, DoesNotEndTheTickWhenItsRecordsFillTheSearchMemory) {
  Network net(ChainOf(2));
  net.limits.memory_bytes = 16 << 10;
  net.SweepIn(3000);
  net.Call(kBusy, 2);
  const auto chain = net.NewChain(2);
  net.Tick();
  EXPECT_EQ(net.TimesFired(chain), 1);
  EXPECT_EQ(net.watcher.counters().ticks_over_budget, 1);
}

TEST(BusyHost, PushesNoOtherBindingOutOfTheTable) {
  Network net(ChainOf(1));
  net.limits.bindings = 1000;
  net.Call(2, 3);
  net.Tick();
  net.SweepOut(10'000);
  net.Tick();
  net.Call(2, 3);
  net.Tick();
  EXPECT_EQ(net.TimesFired({2, 3}), 1);
  EXPECT_LE(net.watcher.MemoryBytes(), 1000 * 60);
}

TEST(BusyHost, IsSummedRatherThanTheOneWhoLoggedInToIt) {
  Network net(ChainOf(2));
  net.Call(2, kBusy);
  net.Call(2, 3);
  net.Call(3, 4);  // The user is one match ahead.
  net.Tick();
  net.SweepOut(2000);
  net.Tick();
  net.SweepOut(2000);
  net.Call(3, 5);
  net.Tick();
  EXPECT_EQ(net.SummedHosts(), std::vector{Host(kBusy)});
  EXPECT_EQ(net.TimesFired({2, 3, 5}), 1);
}

TEST(BusyHost, ANewLoginDuringItsSweepGetsAnEvent) {
  Network net(ChainOf(2));
  net.CallsTo(kBusy, 100, 20);
  for (int second = 0; second < 20; ++second) {
    net.SweepOut(100);
    net.Tick();
  }
  EXPECT_EQ(net.events, 1000);
  net.Call(7, kBusy);
  net.Call(kBusy, 8);
  net.SweepOut(100);
  net.Tick();
  EXPECT_EQ(net.events, 1001);
  EXPECT_EQ(net.TimesFired({7, kBusy, 8}), 1);
}

TEST(BusyHost, AJumpHostIsListedAgainAfterAMinuteThoughItsSessionsGoOn) {
  Network net(ChainOf(2));
  for (int round = 0; round < 6; ++round) {
    net.CallsTo(kBusy, 100, 50);
    for (uint32_t server = 200; server < 250; ++server) net.Call(kBusy, server);
    net.Tick(10s);
  }
  EXPECT_EQ(net.summed[Host(kBusy)], 1500);
  net.Call(kBusy, 300);
  net.Tick(10s);
  EXPECT_EQ(net.events, 1050);
  EXPECT_EQ(net.TimesFired({149, kBusy, 300}), 1);
}

}  // namespace
}  // namespace hostgraph
