#include "core/query/stored/step_sums.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace hostgraph {
namespace {

constexpr size_t kSlicesAtOnce = 16;

// Those of which no sum reaches over the end of a step, the cheapest first.
std::vector<SumKind> KindsFor(Duration step, bool needs_hosts) {
  std::vector<SumKind> kinds;
  if (!needs_hosts && step % std::chrono::minutes(1) == Duration::zero())
    kinds.push_back(SumKind::kMinutes);
  for (const SumKind kind : kSumsOfPairs) {
    if (step % PeriodOf(kind) == Duration::zero()) kinds.push_back(kind);
  }
  return kinds;
}

class OpenSteps {
 public:
  OpenSteps(Duration step, std::pmr::memory_resource* memory) : step_(step), sums_(memory) {}

  void Add(Time time, Activity traffic) {
    sums_[Floor(time, step_).time_since_epoch().count()] += traffic;
  }

  // Visits and forgets those that end by `end`, oldest first.
  void Close(Time end, GraphView::StepSumVisitor visit) {
    std::pmr::vector<std::pair<Time, Activity>> closed(sums_.get_allocator());
    boost::unordered::erase_if(sums_, [&](const auto& entry) {
      const Time start{Duration(entry.first)};
      if (start + step_ <= end) closed.emplace_back(start, entry.second);
      return start + step_ <= end;
    });
    std::ranges::sort(closed, {}, &std::pair<Time, Activity>::first);
    for (const auto& [start, traffic] : closed) visit(start, traffic);
  }

 private:
  Duration step_;
  QueryMap<Duration::rep, Activity> sums_;
};

}  // namespace

void SumSteps(const SumReader& reader, const RecordSource::Selection& selection,
              const EdgeSelection& edges, const Filter& filter, Duration step, Budget& budget,
              GraphView::StepSumVisitor visit) {
  const bool takes_all = edges.src.IsEverything() && edges.dst.IsEverything();
  OpenSteps steps(step, budget.memory());
  const auto read = [&](const RangePart& part) {
    reader.Read(selection, part, filter.labels, [&](const EdgeSum& sum) {
      if (takes_all || (edges.src.Contains(sum.src) && edges.dst.Contains(sum.dst)))
        steps.Add(sum.span.from, sum.traffic);
    });
    if (!budget.shortfall()) steps.Close(part.range.to, visit);
  };
  const std::vector<SumKind> kinds = KindsFor(step, !takes_all || !selection.hosts.empty());
  for (const RangePart& part : reader.Plan(selection, filter.range, kinds)) {
    if (part.sum) {
      read(part);
    } else {
      for (const TimeRange slice : reader.JoinedSlices(part.range, kSlicesAtOnce))
        read({.range = slice});
    }
    if (budget.shortfall()) return;
  }
  steps.Close(Time::max(), visit);
}

}  // namespace hostgraph
