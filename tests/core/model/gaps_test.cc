#include "core/model/gaps.h"

#include <gtest/gtest.h>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

TEST(GapList, AFullOneJoinsTheClosestAndForgetsNone) {
  GapList gaps;
  const auto second = [](Duration start) { return TimeRange{At(start), At(start + 1s)}; };
  for (size_t i = 0; i < GapList::kMaxGaps; ++i) gaps.Add({second(i * 1min), Shortfall::kDropped});
  gaps.Add({second(5s), Shortfall::kDropped});
  EXPECT_EQ(gaps.list().size(), GapList::kMaxGaps);
  for (size_t i = 0; i < GapList::kMaxGaps; ++i) {
    EXPECT_EQ(gaps.ReasonFor(second(i * 1min)), Shortfall::kDropped);
    EXPECT_EQ(gaps.ReasonFor(second((i * 1min) + 30s)), std::nullopt);
  }
  EXPECT_EQ(gaps.ReasonFor(second(3s)), Shortfall::kDropped);
}

}  // namespace
}  // namespace hostgraph
