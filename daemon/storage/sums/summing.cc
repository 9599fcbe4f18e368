#include "daemon/storage/sums/summing.h"

#include <algorithm>
#include <array>
#include <vector>

#include "core/query/stored/pair_merge.h"
#include "core/structures/hash.h"

namespace hostgraph {
namespace {

constexpr Duration kMinute = std::chrono::minutes(1);

void SumMinutes(const RecordSource& source, TimeRange hour, Budget& budget, PairVisitor visit) {
  QueryMap<uint64_t, LabelSum> sums(budget.memory());
  source.Fetch({}, hour, budget, [&](const TimedRecord& timed) {
    const auto minute = static_cast<uint32_t>((timed.tick - hour.from) / kMinute);
    const LabelSum sum =
        LabelSum::OfTick(timed.tick, timed.record.label, Direction::kOut, timed.record.traffic);
    const auto [known, is_new] = sums.try_emplace(Join(minute, sum.key()), sum);
    if (!is_new) known->second.Add(sum);
  });
  LabelSums of_minute(budget.memory());
  for (uint32_t minute = 0; minute < PeriodOf(SumKind::kMinutes) / kMinute; ++minute) {
    of_minute.Clear();
    for (const auto& [key, sum] : sums) {
      if (HighHalf(key) == minute) of_minute.Add(sum);
    }
    if (!of_minute.empty()) visit({}, of_minute.Finish());
  }
}

}  // namespace

void SumPeriod(const RecordSource& source, SumKey key, Budget& budget, PairVisitor visit) {
  if (key.kind == SumKind::kMinutes) {
    SumMinutes(source, key.period(), budget, visit);
    return;
  }
  const std::vector<RangePart> parts = source.Divide(key.period(), std::array{SumKind::kHour});
  ForEachPair(*MergeParts(source, parts, budget), budget, visit);
}

}  // namespace hostgraph
