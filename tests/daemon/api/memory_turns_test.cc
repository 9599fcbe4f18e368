#include "daemon/api/memory_turns.h"

#include <gtest/gtest.h>

#include <atomic>
#include <functional>
#include <future>
#include <latch>
#include <optional>
#include <vector>

#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using Block = std::pmr::vector<char>;

class Turns : public testing::Test {
 protected:
  using Outcome = MemoryTurns::Outcome;
  using Query = std::function<void(MemoryPool*)>;

  static Query Taking(size_t bytes) {
    return [bytes](MemoryPool* memory) { const Block block(bytes, memory); };
  }
  static QueryLimits Patient() { return {.deadline = SteadyClock::now() + 1h}; }

  Outcome Ask(const Query& query, const QueryLimits& limits = Patient(), size_t held_bytes = 0) {
    return turns_.Run(limits, held_bytes, [&](const auto& memory) { query(memory.get()); });
  }
  std::future<Outcome> Begin(const Query& query, const QueryLimits& limits = Patient()) {
    return std::async(std::launch::async, [this, query, limits] { return Ask(query, limits); });
  }
  bool HaveWaited(int times) {
    return Eventually([&] { return waits_ == times; });
  }

  MemoryPool pool_{1600};
  std::atomic<int> waits_ = 0;
  MemoryTurns turns_{pool_, [this] { ++waits_; }};
};

TEST_F(Turns, WhatCannotFitAloneIsRefusedWithoutWaiting) {
  EXPECT_EQ(Ask(Taking(1600)), Outcome::kDone);
  EXPECT_EQ(Ask(Taking(1601)), Outcome::kTooLarge);
  const Block body(100, &pool_);
  EXPECT_EQ(Ask(Taking(1501), Patient(), body.size()), Outcome::kTooLarge);
  EXPECT_EQ(waits_, 0);
}

TEST_F(Turns, WhatFitsAloneWaitsForTheMemoryOfOthers) {
  std::optional<Block> unsent_answer(std::in_place, 1000, &pool_);
  auto waiting = Begin(Taking(1000));
  EXPECT_TRUE(HaveWaited(1));
  unsent_answer.reset();
  EXPECT_EQ(waiting.get(), Outcome::kDone);
  EXPECT_EQ(waits_, 1);
}

TEST_F(Turns, AWaitEndsAtTheDeadlineOrWhenTheClientLeaves) {
  const Block unsent_answer(1000, &pool_);
  EXPECT_EQ(Ask(Taking(1000), {.deadline = SteadyClock::now()}), Outcome::kNoTurn);
  EXPECT_EQ(Ask(Taking(1000), {.abandoned = [] { return true; }}), Outcome::kNoTurn);
  EXPECT_EQ(Ask(Taking(600)), Outcome::kDone) << "they have left the line";
  EXPECT_EQ(waits_, 2);
}

TEST_F(Turns, AQueryMayProveTooLargeOnlyInItsTurn) {
  std::optional<Block> unsent_answer(std::in_place, 1000, &pool_);
  auto waiting = Begin([](MemoryPool* memory) {
    const Block first(900, memory);
    const Block second(900, memory);
  });
  EXPECT_TRUE(HaveWaited(1));
  unsent_answer.reset();
  EXPECT_EQ(waiting.get(), Outcome::kTooLarge);
}

TEST_F(Turns, TwoThatRunShortTogetherRunAgainOneAfterTheOther) {
  std::latch both_hold(2);
  std::latch both_refused(2);
  std::atomic<int> attempts = 0;
  const Query growing = [&](MemoryPool* memory) {
    const Block first(700, memory);
    if (++attempts <= 2) both_hold.arrive_and_wait();
    try {
      const Block second(700, memory);
    } catch (const MemoryPool::Exhausted&) {
      if (attempts <= 2) both_refused.arrive_and_wait();
      throw;
    }
  };
  auto one = Begin(growing);
  auto other = Begin(growing);
  EXPECT_EQ(one.get(), Outcome::kDone);
  EXPECT_EQ(other.get(), Outcome::kDone);
  EXPECT_EQ(attempts, 4);
}

TEST_F(Turns, DuringATurnSmallQueriesGoOnAndLargeOnesWait) {
  std::optional<Block> unsent_answer(std::in_place, 1000, &pool_);
  std::latch has_turn(1);
  std::latch may_grow(1);
  auto large = Begin([&](MemoryPool* memory) {
    const Block first(700, memory);
    has_turn.count_down();
    may_grow.wait();
    const Block second(700, memory);
  });
  EXPECT_TRUE(HaveWaited(1));
  EXPECT_EQ(Ask(Taking(100)), Outcome::kDone);
  unsent_answer.reset();
  has_turn.wait();
  EXPECT_EQ(Ask(Taking(100)), Outcome::kDone);
  auto rival = Begin(Taking(700));
  EXPECT_TRUE(HaveWaited(2));
  may_grow.count_down();
  EXPECT_EQ(large.get(), Outcome::kDone);
  EXPECT_EQ(rival.get(), Outcome::kDone);
}

TEST_F(Turns, NobodyWaitsForAnExportOrForASlowQueryThatHoldsLittle) {
  for (const auto& [bytes, limits] : {std::pair(400, QueryLimits()), std::pair(50, Patient())}) {
    waits_ = 0;
    std::latch runs(1);
    std::latch may_end(1);
    auto slow = Begin(
        [&, held = bytes](MemoryPool* memory) {
          const Block block(held, memory);
          runs.count_down();
          may_end.wait();
        },
        limits);
    runs.wait();
    std::optional<Block> unsent_answer(std::in_place, 1000, &pool_);
    auto waiting = Begin(Taking(1000));
    EXPECT_TRUE(HaveWaited(1));
    unsent_answer.reset();
    EXPECT_EQ(waiting.get(), Outcome::kDone);
    may_end.count_down();
    EXPECT_EQ(slow.get(), Outcome::kDone);
  }
}

}  // namespace
}  // namespace hostgraph
