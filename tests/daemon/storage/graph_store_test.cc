#include "daemon/storage/graph_store.h"

#include <gtest/gtest.h>

#include <future>

#include "daemon/events/events.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr size_t kRecords = 100;

SealedTick TickAt(Duration at) {
  SealedTick tick{.start = At(at)};
  for (uint32_t i = 0; i < kRecords; ++i) tick.records.push_back({Host(i), Host(0), {}, Sent(1)});
  return tick;
}

// A store whose queue holds a few ticks.
GraphStore MakeStore(bool live) {
  MemoryPlan plan = MemoryPlan::For({}, 0);
  plan.tick_queue = 4 * TickAt(0s).MemoryBytes();
  static Events none({}, plan, live, 1, /*kinds=*/{});
  return {{}, plan, live, 1, none};
}

// A query that runs until it is told to stop, or interrupted.
class EndlessQuery {
 public:
  explicit EndlessQuery(GraphStore& store)
      : outcome_(std::async(std::launch::async, [&] {
          return store.Read({}, [&](const Graph& /*graph*/, Budget& budget) {
            ++starts_;
            while (budget.Spend(1000) && !finish_) std::this_thread::yield();
          });
        })) {}

  bool HasStarted(int times) {
    return Eventually([&] { return starts_ == times; });
  }

  std::optional<Shortfall> Finish() {
    finish_ = true;
    return outcome_.get();
  }

 private:
  std::atomic<int> starts_ = 0;
  std::atomic<bool> finish_ = false;
  std::future<std::optional<Shortfall>> outcome_;
};

size_t VisibleRecords(GraphStore& store) {
  size_t records = 0;
  store.Read(
      {}, [&](const Graph& graph, Budget& /*budget*/) { records = graph.window.records().size(); });
  return records;
}

TEST(GraphStore, ReadersSeeWholeTicksAndDoNotStarveTheWriter) {
  GraphStore store = MakeStore(/*live=*/false);
  std::vector<std::jthread> readers(3);
  for (std::jthread& reader : readers) {
    reader = std::jthread([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) ASSERT_EQ(VisibleRecords(store) % kRecords, 0);
    });
  }
  for (int second = 0; second < 300; ++second) store.Push(TickAt(second * 1s));
  store.AwaitApplied();
  EXPECT_EQ(VisibleRecords(store), 300 * kRecords);
}

TEST(GraphStore, AReadWithoutWaitingNeitherWaitsNorRunsLong) {
  GraphStore store = MakeStore(/*live=*/false);
  const auto try_read = [&](size_t steps) {
    return store.TryReadWithoutWaiting(
        nullptr, [&](const Graph& /*graph*/, Budget& budget) { budget.Spend(steps); });
  };
  EXPECT_TRUE(try_read(100));
  EXPECT_FALSE(try_read(100'000));

  EndlessQuery slow(store);
  ASSERT_TRUE(slow.HasStarted(1));
  store.Push(TickAt(0s));
  EXPECT_TRUE(Eventually([&] { return !try_read(1); })) << "a writer is waiting";
  slow.Finish();
}

TEST(GraphStore, AQueryGivesWayToLiveTraffic) {
  GraphStore store = MakeStore(/*live=*/true);
  EndlessQuery query(store);
  ASSERT_TRUE(query.HasStarted(1));
  for (int second = 0; second < 20; ++second) store.Push(TickAt(second * 1s));
  EXPECT_EQ(query.Finish(), Shortfall::kYielded);
}

TEST(GraphStore, ASlowQueryHoldsUpNoOther) {
  GraphStore store = MakeStore(/*live=*/false);
  EndlessQuery slow(store);
  ASSERT_TRUE(slow.HasStarted(1));
  store.Push(TickAt(0s));
  std::this_thread::sleep_for(500ms);  // For the writer to reach the lock; nothing shows when.
  EXPECT_EQ(VisibleRecords(store), 0);

  EndlessQuery provisional(store);
  ASSERT_TRUE(provisional.HasStarted(1));
  EXPECT_EQ(slow.Finish(), std::nullopt);
  EXPECT_TRUE(provisional.HasStarted(2)) << "it starts over after the write";
  EXPECT_EQ(VisibleRecords(store), kRecords);
  EXPECT_EQ(provisional.Finish(), std::nullopt);
}

TEST(GraphStore, AQueryEndsAtItsDeadlineOrWhenAbandoned) {
  GraphStore store = MakeStore(/*live=*/false);
  const auto spin = [](const Graph& /*graph*/, Budget& budget) {
    while (budget.Spend()) {
    }
  };
  EXPECT_EQ(store.Read({.deadline = SteadyClock::now()}, spin), Shortfall::kTimeLimit);
  EXPECT_EQ(store.Read({.abandoned = [] { return true; }}, spin), Shortfall::kAbandoned);
}

}  // namespace
}  // namespace hostgraph
