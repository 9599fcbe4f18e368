#include <gtest/gtest.h>

#include "tests/daemon/inputs/flow_collector_rig.h"

namespace hostgraph::flow_exports {
namespace {

// The datagrams that count as lost in the end, if these numbers come a `pause` apart.
uint64_t LostOf(const std::vector<uint32_t>& numbers, Duration pause = 10ms) {
  Collector collector;
  for (const uint32_t number : numbers) {
    collector.Take(Described(9, Usual(), {.sequence = number}));
    collector.Wait(pause);
  }
  collector.Wait(2min);
  return collector.batch.dropped[Drop::kSequenceGap];
}

std::vector<uint32_t> Interleaved(const std::vector<uint32_t>& starts, uint32_t count) {
  std::vector<uint32_t> numbers;
  for (uint32_t i = 0; i < count; ++i) {
    for (const uint32_t start : starts) numbers.push_back(start + i);
  }
  return numbers;
}

TEST(FlowSequence, ReorderingAndRepeatsAreNoLoss) {
  EXPECT_EQ(LostOf({1, 3, 2, 4}), 0);
  EXPECT_EQ(LostOf({1, 5, 4, 3, 2, 6}), 0);
  EXPECT_EQ(LostOf({3, 1, 2, 4, 5}), 0);
  EXPECT_EQ(LostOf({1, 1, 2, 3, 4, 2, 5, 6, 7, 8, 6, 9}), 0);
  EXPECT_EQ(LostOf({1, 5, 2, 6}), 2);
}

TEST(FlowSequence, SeveralNumberingsEachHaveTheirOwnLosses) {
  for (const Duration pause : {Duration(10ms), Duration(300ms)}) {
    std::vector<uint32_t> numbers = Interleaved({500, 9000, 600, 90'000}, 50);
    EXPECT_EQ(LostOf(numbers, pause), 0);
    std::erase(numbers, 520);
    std::erase(numbers, 9030);
    EXPECT_EQ(LostOf(numbers, pause), 2);
  }
  EXPECT_EQ(LostOf(Interleaved({0, 0, 0}, 20)), 0);
  EXPECT_EQ(LostOf({500, 9000, 9001, 9002, 501}, 10s), 0);
}

TEST(FlowSequence, ARestartIsNoLoss) {
  EXPECT_EQ(LostOf({7000, 7001, 0, 1, 3}), 1);
  EXPECT_EQ(LostOf({1, 2, 5'000'000, 5'000'001}), 0);
  Collector collector;
  collector.Take(Described(9, Usual(), {.sequence = 0U - 50}));
  collector.Take(Described(9, Usual(), {.sequence = 0, .uptime = 5}));
  collector.Wait(2min);
  EXPECT_EQ(collector.batch.dropped[Drop::kSequenceGap], 0);
}

TEST(FlowSequence, LongAndManyGapsAreCountedInFull) {
  EXPECT_EQ(LostOf({1, 2, 5003, 5004}), 5000);
  std::vector<uint32_t> every_other;
  for (uint32_t number = 0; number <= 1000; number += 2) every_other.push_back(number);
  EXPECT_EQ(LostOf(every_other, 1ms), 500);
}

}  // namespace
}  // namespace hostgraph::flow_exports
