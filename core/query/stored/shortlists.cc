#include "core/query/stored/shortlists.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace hostgraph {
namespace {

// With more, nearly every block has one of them.
constexpr size_t kMostHosts = 20'000;

}  // namespace

std::optional<Shortlist> ShortlistFromSums(const RecordSource& source, const Filter& filter,
                                           absl::FunctionRef<bool(const EdgeSum&)> allows,
                                           Budget& budget) {
  const SumReader reader(source, budget);
  const std::vector<RangePart> parts = reader.Plan({}, filter.range);
  // Pairs are read from both copies of the records, and a fetch reads one.
  const size_t steps_for_all = StepsOf(source.Divide(filter.range, {})) / 2;
  if (StepsOf(parts) >= steps_for_all) return std::nullopt;

  Shortlist best{.hosts = std::pmr::vector<Address>(budget.memory())};
  PerDirection<QuerySet<Address>> ends{.out = QuerySet<Address>(budget.memory()),
                                       .in = QuerySet<Address>(budget.memory())};
  for (const RangePart& part : parts) {
    TimeRange time = kNoTime;
    reader.Read({}, part, filter.labels, [&](const EdgeSum& sum) {
      if (!allows(sum)) return;
      ++best.sightings;
      time = time.Hull(sum.span);
      for (const Direction end : {Direction::kOut, Direction::kIn}) {
        if (ends[end].size() <= kMostHosts) ends[end].insert(sum.host(end));
      }
    });
    if (!time.empty()) best.times.push_back(time);
  }
  if (best.times.empty()) return best;

  const TimeRange all_times = best.times.front().Hull(best.times.back());
  best.steps = StepsOf(source.Divide(all_times, {})) / 2;
  for (const Direction end : {Direction::kOut, Direction::kIn}) {
    if (ends[end].size() > kMostHosts) continue;
    std::pmr::vector<Address> hosts(ends[end].begin(), ends[end].end(), budget.memory());
    std::ranges::sort(hosts);
    const size_t steps = reader.EstimateSteps({.hosts = hosts, .direction = end}, all_times);
    if (steps >= best.steps) continue;
    best.direction = end;
    best.hosts = std::move(hosts);
    best.steps = steps;
  }
  return best;
}

}  // namespace hostgraph
