#include <gtest/gtest.h>

#include <latch>

#include "core/structures/side_thread.h"
#include "daemon/system/memory_plan.h"
#include "daemon/system/worker_pool.h"

namespace hostgraph {
namespace {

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

TEST(MemoryPlan, SetsAsideRoomToUnpackForEachFollowedPath) {
  Settings settings;
  const MemoryPlan without = MemoryPlan::For(settings, 0);
  settings.follow = {"a.log", "b.log"};
  const MemoryPlan plan = MemoryPlan::For(settings, 0);
  EXPECT_EQ(plan.file_scratch, MiB(9));
  EXPECT_EQ(without.graph - plan.graph, 2 * (plan.flow_state + plan.file_scratch));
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
