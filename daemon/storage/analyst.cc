#include "daemon/storage/analyst.h"

#include "core/query/window_view.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr Duration kFollowPeriod = 250ms;
constexpr unsigned kMostThreads = 8;

// Of the memory for queries.
constexpr size_t kChangeLogShare = 8;

}  // namespace

Analyst::Analyst(const Settings& settings, GraphStore& store, MemoryPool& memory)
    : interval_(settings.analytics.interval),
      timeout_(settings.http.query_timeout),
      top_(settings.metrics.top),
      store_(store),
      memory_(memory) {}

void Analyst::Start() {
  thread_ = std::jthread([this] {
    NameThisThread("analytics");
    auto next_export = SteadyClock::now() + interval_;
    while (stop_.Sleep(kFollowPeriod)) {
      const QueryLimits limits{.deadline = SteadyClock::now() + timeout_,
                               .abandoned = [this] { return stop_.raised(); },
                               .memory = &memory_};
      const bool is_due = interval_ > 0s && SteadyClock::now() >= next_export;
      if (is_due) next_export = SteadyClock::now() + interval_;
      RunScheduledWork(limits, is_due);
    }
  });
}

Coverage Analyst::OnWindow(const Filter& filter, const QueryLimits& limits, Work work) {
  const MutexLock lock(mutex_);
  if (filter == Filter{}) {
    const Coverage coverage = UpdateLiveCopy(limits);
    if (live_copy_) return RunOn(*live_copy_, coverage, limits, work);
    return RunOnCopy({}, coverage, limits, work);  // There was no time to copy the window.
  }
  std::optional<EdgeCopy> copy;
  Coverage coverage;
  const auto shortfall = store_.Read(limits, [&](const Graph& graph, Budget& budget) {
    WindowView view(graph.window, budget);
    coverage = view.Cover(filter.range);
    copy.reset();
    copy.emplace(EdgeCopy::Of(view, filter));
  });
  if (shortfall) coverage.shortfall = shortfall;
  return RunOnCopy(*std::move(copy), coverage, limits, work);
}

Coverage Analyst::OnView(ViewMaker make_view, const Filter& filter, const QueryLimits& limits,
                         Work work) {
  const MutexLock lock(mutex_);
  Budget budget(limits.memory, limits.MakeInterruption());
  auto view = make_view(budget);
  EdgeCopy copy = EdgeCopy::Of(*view, filter);
  Coverage coverage = view->Cover(filter.range);
  view.reset();
  if (budget.shortfall()) coverage.shortfall = budget.shortfall();
  return RunOnCopy(std::move(copy), coverage, limits, work);
}

void Analyst::AddTo(Report& report) const {
  report.memory["lsgraph"] = live_copy_bytes_;
  report.analytics_loads = loads_;
  report.structure = exported_.Get();
}

Coverage Analyst::UpdateLiveCopy(const QueryLimits& limits) {
  Coverage coverage;
  std::optional<EdgeChanges> changes;
  std::optional<EdgeCopy> copy;

  try {
    const auto shortfall = store_.Read(
        limits, [&](const Graph& graph, Budget& budget) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
          coverage = graph.window.Cover({});
          changes = store_.SwapEdgeChanges(EdgeChanges(memory_.limit() / kChangeLogShare));
          if (live_copy_ && changes && !changes->overflowed()) return;
          live_copy_.reset();
          copy.reset();
          WindowView view(graph.window, budget);
          copy.emplace(EdgeCopy::Of(view, {}));
        });
    if (shortfall) {
      coverage.shortfall = shortfall;
      DropLiveCopy();
    } else if (copy) {
      live_copy_.emplace(*std::move(copy), Team(), &memory_);
      ++loads_;
    } else {
      live_copy_->Follow(*changes, Team());
    }
  } catch (const std::bad_alloc&) {
    DropLiveCopy();
    throw;
  }
  live_copy_bytes_ = live_copy_ ? live_copy_->MemoryBytes() : 0;
  return coverage;
}

Coverage Analyst::RunOn(const HostGraph& hosts, Coverage coverage, const QueryLimits& limits,
                        Work work) {
  Budget budget(limits.memory, limits.MakeInterruption());
  work({.hosts = hosts, .team = Team(), .budget = budget});
  if (budget.shortfall()) coverage.shortfall = budget.shortfall();
  return coverage;
}

Coverage Analyst::RunOnCopy(EdgeCopy copy, Coverage coverage, const QueryLimits& limits,
                            Work work) {
  copy.Renumber();
  return RunOn(HostGraph(std::move(copy), Team(), &memory_), coverage, limits, work);
}

void Analyst::DropLiveCopy() {
  store_.SwapEdgeChanges(std::nullopt);
  live_copy_.reset();
  live_copy_bytes_ = 0;
}

ThreadTeam& Analyst::Team() {
  if (!team_) team_.emplace(std::clamp(std::thread::hardware_concurrency(), 1U, kMostThreads));
  return *team_;
}

void Analyst::RunScheduledWork(const QueryLimits& limits, bool updates_metrics) {
  std::optional<Report::Structure> structure;
  try {
    const MutexLock lock(mutex_);
    if (updates_metrics || live_copy_) UpdateLiveCopy(limits);
    if (updates_metrics && live_copy_) {
      RunOn(*live_copy_, {}, limits, [&](const Analysis& analysis) {
        structure = {.components = ListComponents(analysis, {.limit = 0}).total(), .top_hosts = {}};
        for (const auto& [host, score] :
             RankByPageRank(analysis, std::nullopt, {.limit = top_}).listing.TakeRows()) {
          structure->top_hosts.emplace_back(host.ToString(), score);
        }
        if (analysis.budget.shortfall()) structure.reset();
      });
    }
  } catch (const std::bad_alloc&) {
    structure.reset();
    Log(LogLevel::kWarning, "analytics do not fit in the memory for queries; raise memory_limit");
  }
  if (updates_metrics) exported_.Set(std::move(structure));
}

}  // namespace hostgraph
