#include <gtest/gtest.h>

#include <future>
#include <latch>

#include "daemon/store/graph_store.h"
#include "daemon/system/worker_pool.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr size_t kRecords = 100;

SealedTick TickAt(Duration at) {
  SealedTick tick{.start = At(at)};
  for (uint32_t i = 0; i < kRecords; ++i) tick.records.push_back({Host(i), Host(0), {}, Weight(1)});
  return tick;
}

// A store whose queue holds a few ticks.
GraphStore MakeStore(bool live) {
  MemoryPlan plan = MemoryPlan::For({}, 0);
  plan.tick_queue = 4 * TickAt(0s).MemoryBytes();
  return {{}, plan, live, 1};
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

TEST(GraphStore, AGlanceNeitherWaitsNorRunsLong) {
  GraphStore store = MakeStore(/*live=*/false);
  const auto glance = [&](size_t steps) {
    return store.Glance(nullptr,
                        [&](const Graph& /*graph*/, Budget& budget) { budget.Spend(steps); });
  };
  EXPECT_TRUE(glance(100));
  EXPECT_FALSE(glance(100'000));

  EndlessQuery slow(store);
  ASSERT_TRUE(slow.HasStarted(1));
  store.Push(TickAt(0s));
  EXPECT_TRUE(Eventually([&] { return !glance(1); })) << "a writer is waiting";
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

  EndlessQuery guest(store);
  ASSERT_TRUE(guest.HasStarted(1));
  EXPECT_EQ(slow.Finish(), std::nullopt);
  EXPECT_TRUE(guest.HasStarted(2)) << "it starts over after the write";
  EXPECT_EQ(VisibleRecords(store), kRecords);
  EXPECT_EQ(guest.Finish(), std::nullopt);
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

TEST(MemoryPlan, StaysWithinTheLimit) {
  for (const size_t limit : {MiB(64), MiB(128), GiB(1), GiB(64)}) {
    Settings settings;
    settings.memory_limit = limit;
    const MemoryPlan plan = MemoryPlan::For(settings, 0);
    EXPECT_LE(plan.source_buffer + plan.open_ticks + plan.tick_queue + plan.queries + plan.graph,
              limit - MiB(16));
    EXPECT_GE(plan.graph, plan.summaries + MiB(4));
  }
}

TEST(WorkerPool, RefusesWhatItsQueueCannotHold) {
  std::latch running(1);
  std::latch release(1);
  WorkerPool pool("test", 1, 1);
  EXPECT_TRUE(pool.TrySubmit([&] {
    running.count_down();
    release.wait();
  }));
  running.wait();
  EXPECT_TRUE(pool.TrySubmit([] {}));
  EXPECT_FALSE(pool.TrySubmit([] {}));
  release.count_down();
}

TEST(SideThread, EachShareIsDoneOnceByWhoeverIsFree) {
  SideThread side;
  std::latch begun(1);
  std::latch nested_done(1);
  std::thread::id outer;
  std::vector<std::thread::id> nested;
  const auto note_nested = [&] { nested.push_back(std::this_thread::get_id()); };
  side.Share(
      [&] {
        begun.wait();
        side.Share(note_nested, note_nested);
        nested_done.count_down();
      },
      [&] {
        begun.count_down();
        nested_done.wait();
        outer = std::this_thread::get_id();
      });
  EXPECT_EQ(nested, std::vector(2, std::this_thread::get_id()));
  EXPECT_NE(outer, std::this_thread::get_id());
  EXPECT_NE(outer, std::thread::id());
}

}  // namespace
}  // namespace hostgraph
