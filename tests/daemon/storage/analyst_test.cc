#include "daemon/storage/analyst.h"

#include <gtest/gtest.h>

#include <memory_resource>
#include <vector>

#include "daemon/events/events.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

class AnalystsCopy : public testing::Test {
 protected:
  static constexpr uint32_t kHosts = 2000;

  AnalystsCopy() {
    SealedTick tick{.start = At(0s)};
    for (uint32_t i = 0; i < kHosts; ++i) tick.records.push_back({Host(i), Host(0), {}, Sent(1)});
    store_.Push(tick);
    store_.AwaitApplied();
  }

  // Returns how often the window has been copied so far.
  uint64_t Rank(Analyst& analyst) {
    analyst.OnWindow({}, {.memory = &memory_}, [](const Analysis& analysis) {
      EXPECT_EQ(RankByPageRank(analysis, 1, {}).listing.total(), kHosts);
    });
    Report report;
    analyst.AddTo(report);
    return report.analytics_loads;
  }

  void UseAllMemory() { const std::pmr::vector<char> all(memory_.limit(), &memory_); }

  Settings settings_;
  MemoryPlan plan_ = MemoryPlan::For(settings_, 0);
  Events events_{settings_, plan_, /*live=*/false, 1, /*kinds=*/{}};
  GraphStore store_{settings_, plan_, /*live=*/false, 1, events_};
  MemoryPool memory_{MiB(2)};
};

TEST_F(AnalystsCopy, IsKeptUntilAQueryWantsItsMemory) {
  Analyst analyst(settings_, store_, memory_);
  EXPECT_EQ(Rank(analyst), 1);
  EXPECT_EQ(Rank(analyst), 1);
  EXPECT_GT(memory_.used(), 0);
  UseAllMemory();
  EXPECT_EQ(memory_.used(), 0);
  EXPECT_EQ(Rank(analyst), 2);
  EXPECT_EQ(Rank(analyst), 2);
}

TEST_F(AnalystsCopy, ThatIsInUseWhenMemoryIsWantedGoesAfterwards) {
  Analyst analyst(settings_, store_, memory_);
  analyst.OnWindow({}, {.memory = &memory_}, [&](const Analysis& analysis) {
    EXPECT_THROW(UseAllMemory(), MemoryPool::Exhausted);
    EXPECT_EQ(ListComponents(analysis, {}).total(), 1);
  });
  EXPECT_EQ(memory_.used(), 0);
}

TEST_F(AnalystsCopy, GoesWhenItIsIdle) {
  Analyst analyst(settings_, store_, memory_, /*longest_idle=*/1ms);
  Rank(analyst);
  EXPECT_GT(memory_.used(), 0);
  analyst.Start();
  EXPECT_TRUE(Eventually([&] { return memory_.used() == 0; }));
  EXPECT_EQ(Rank(analyst), 2);
}

}  // namespace
}  // namespace hostgraph
