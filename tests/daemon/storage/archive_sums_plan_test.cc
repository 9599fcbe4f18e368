#include <gmock/gmock.h>

#include <vector>

#include "daemon/storage/archive/sums_plan.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::ElementsAre;

constexpr Time kSummedDay{std::chrono::days(20'000)};

TimeRange SinceMidnight(Duration from, Duration to) {
  return {.from = kSummedDay + from, .to = kSummedDay + to};
}

// A day with the id 100, and its hours, whose ids are their numbers. Traffic lasts until 23:30.
std::vector<PeriodSum> SumsOfOneDay() {
  const TimeRange traffic = SinceMidnight(0h, 23h + 30min);
  std::vector<PeriodSum> sums{{.id = 100, .period = SinceMidnight(0h, 24h), .ticks = traffic}};
  for (uint64_t hour = 0; hour < 24; ++hour) {
    const Duration start = static_cast<int>(hour) * 1h;
    const TimeRange period = SinceMidnight(start, start + 1h);
    sums.push_back({.id = hour, .period = period, .ticks = period.Intersect(traffic)});
  }
  return sums;
}

TEST(SumsPlan, TakesADayOnceTheRangeHasAllOfItsTraffic) {
  const SumsPlan plan = SumsPlan::For(SinceMidnight(-1h, 23h + 30min), {}, SumsOfOneDay());
  EXPECT_THAT(plan.whole, ElementsAre(100));
  EXPECT_THAT(plan.gaps, ElementsAre(SinceMidnight(-1h, 0h)));
}

TEST(SumsPlan, LeavesRaggedEndsToTheRecords) {
  const TimeRange range = SinceMidnight(90s, 3h + 61s);
  const SumsPlan edges = SumsPlan::For(range, {}, SumsOfOneDay());
  EXPECT_THAT(edges.whole, ElementsAre(1, 2));
  EXPECT_THAT(edges.gaps, ElementsAre(SinceMidnight(90s, 1h), SinceMidnight(3h, 3h + 61s)));

  const SumsPlan labels = SumsPlan::For(range, {.hosts = false}, SumsOfOneDay());
  EXPECT_THAT(labels.parts, ElementsAre(SumsPlan::Part{0, SinceMidnight(2min, 1h)},
                                        SumsPlan::Part{3, SinceMidnight(3h, 3h + 1min)}));
  EXPECT_THAT(labels.gaps,
              ElementsAre(SinceMidnight(90s, 2min), SinceMidnight(3h + 1min, 3h + 61s)));
}

TEST(SumsPlan, TakesNoSumThatAStepWouldSplit) {
  const auto count = [](SumsPlan::Needs needs) {
    return SumsPlan::For({}, needs, SumsOfOneDay()).whole.size();
  };
  EXPECT_EQ(count({.hosts = true, .step = 48h}), 1);
  EXPECT_EQ(count({.hosts = true, .step = 2h}), 24);
  EXPECT_EQ(count({.hosts = true, .step = 90min}), 0);
  EXPECT_EQ(count({.hosts = false, .step = 2h}), 1);
  EXPECT_EQ(count({.hosts = false, .step = 90min}), 24);
  EXPECT_EQ(count({.hosts = false, .step = 90s}), 0);
}

TEST(SumsPlan, ReadsTheRestFromTheRecordsBeyondItsLimits) {
  for (const Duration apart : {1h, 2h}) {
    std::vector<PeriodSum> sums;
    for (Duration start{}; sums.size() <= SumsPlan::kMostSums; start += apart) {
      const TimeRange hour = SinceMidnight(start, start + 1h);
      sums.push_back({.id = sums.size(), .period = hour, .ticks = hour});
    }
    const SumsPlan plan = SumsPlan::For({}, {}, sums);
    EXPECT_LE(plan.whole.size(), SumsPlan::kMostSums);
    EXPECT_LE(plan.gaps.size(), SumsPlan::kMostGaps);
    EXPECT_EQ(plan.gaps.back(), TimeRange{.from = sums[plan.whole.back()].period.to});
  }
}

}  // namespace
}  // namespace hostgraph
