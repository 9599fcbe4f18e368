#include "daemon/storage/archive/gap_coalescer.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

TEST(GapCoalescer, CoversEveryGapOfTwoBadDaysWithFewStarts) {
  GapCoalescer coalescer(1s);
  Dice dice(1);
  std::map<Time, Time> table;  // As the archive's: the longest span of each start.
  const Time midnight = Floor(At(0s), 24h);
  for (Time now = midnight + 1min; now < midnight + 48h - 1min; now += 5s) {
    const Time from = now - (dice.Below(20'000) * 1ms);
    const TimeRange gap{.from = from, .to = from + 1ms};
    const std::vector<TimeRange> spans = coalescer.Coalesce({gap});
    ASSERT_EQ(spans.size(), 1);
    ASSERT_TRUE(spans[0].Covers(gap));
    ASSERT_LT(spans[0].to, gap.to + 1s);
    table[spans[0].from] = std::max(table[spans[0].from], spans[0].to);
  }
  EXPECT_LE(table.size(), 2 * (GapCoalescer::kExactGapsADay + 144));
}

TEST(GapCoalescer, AGapThatGoesOnStaysOneExactSpan) {
  GapCoalescer coalescer(1s);
  for (Duration at = 7s; at < 1000s; at += 1s) {
    ASSERT_EQ(coalescer.Coalesce({{.from = At(at), .to = At(at + 1s)}}),
              (std::vector<TimeRange>{{.from = At(7s), .to = At(at + 1s)}}));
  }
}

}  // namespace
}  // namespace hostgraph
