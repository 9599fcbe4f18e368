#include "core/query/stored/sum_reader.h"

#include <algorithm>

#include "core/query/stored/pair_merge.h"

namespace hostgraph {
namespace {

constexpr size_t kSamples = 3;

}  // namespace

std::vector<RangePart> SumReader::Plan(const Selection& selection, TimeRange range,
                                       std::span<const SumKind> kinds) const {
  std::vector<RangePart> parts = source_.Divide(range, kinds);
  if (selection.hosts.empty()) return parts;
  TimeRange summed = kNoTime;
  size_t steps = 0;
  for (const RangePart& part : parts) {
    if (!part.sum) continue;
    summed = summed.Hull(part.range);
    steps += part.steps;
  }
  if (summed.empty() || EstimateSteps(selection, summed) > steps) return parts;
  for (RangePart& part : parts) part.sum.reset();
  return parts;
}

void SumReader::Read(const Selection& selection, const RangePart& part, const LabelFilter& labels,
                     Visitor visit) const {
  const bool takes_all = labels.MatchesAll();
  if (!part.sum) {
    source_.Fetch(selection, part.range, budget_, [&](const TimedRecord& fetched) {
      const auto& [tick, record] = fetched;
      if (!takes_all && !labels.Matches(record.label)) return;
      visit({.src = record.src,
             .dst = record.dst,
             .label = record.label,
             .traffic = record.traffic,
             .span = {.from = tick, .to = tick + Duration(1)}});
    });
    return;
  }
  ForEachPair(*source_.OpenPairs(part, budget_), budget_,
              [&](const SortedPair& pair, std::span<const LabelSum> sums) {
                for (const auto& [label, direction, traffic, span] : sums) {
                  if (!takes_all && !labels.Matches(label)) continue;
                  const EdgeSum sum{.src = pair.source(direction),
                                    .dst = pair.source(Opposite(direction)),
                                    .label = label,
                                    .traffic = traffic,
                                    .span = span};
                  if (selection.Has(sum.src, sum.dst)) visit(sum);
                }
              });
}

size_t SumReader::EstimateSteps(const Selection& selection, TimeRange range) const {
  const std::vector<TimeRange> slices = source_.Slices(range);
  const uint64_t spent_before = budget_.spent();
  size_t sampled = 0;
  for (size_t sample = 0; sample < std::min(kSamples, slices.size()); ++sample) {
    const TimeRange slice = slices[((2 * sample) + 1) * slices.size() / (2 * kSamples)];
    source_.Fetch(selection, slice, budget_, [](const TimedRecord& /*only_costs*/) {});
    sampled += source_.RecordsAtMost(slice);
  }
  const auto per_record = static_cast<double>(budget_.spent() - spent_before) /
                          static_cast<double>(std::max<size_t>(sampled, 1));
  return static_cast<size_t>(per_record * static_cast<double>(source_.RecordsAtMost(range)));
}

std::vector<TimeRange> SumReader::JoinedSlices(TimeRange range, size_t count) const {
  const std::vector<TimeRange> slices = source_.Slices(range);
  std::vector<TimeRange> joined;
  for (size_t first = 0; first < slices.size(); first += count)
    joined.push_back(slices[first].Hull(slices[std::min(first + count, slices.size()) - 1]));
  return joined;
}

}  // namespace hostgraph
