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

Analyst::Analyst(const Settings& settings, GraphStore& store, MemoryPool& memory,
                 Duration longest_idle)
    : interval_(settings.analytics.interval),
      timeout_(settings.http.query_timeout),
      longest_idle_(longest_idle),
      top_(settings.metrics.top),
      store_(store),
      memory_(memory) {
  memory_.SetReclaimer([this] {
    is_memory_wanted_ = true;
    ReleaseKeptCopy();
  });
}

Analyst::~Analyst() {
  stop_.Raise();
  if (thread_.joinable()) thread_.join();
  memory_.SetReclaimer(nullptr);
}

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
      try {
        if (is_due) UpdateMetrics(limits);
        FollowWindow(limits);
      } catch (const std::bad_alloc&) {
        if (!is_due) continue;  // Following is only for the next question's sake.
        exported_.Set(std::nullopt);
        Log(LogLevel::kWarning,
            "analytics do not fit in the memory for queries; raise memory_limit");
      }
    }
  });
}

Coverage Analyst::OnWindow(const Filter& filter, const QueryLimits& limits, Work work) {
  const MutexLock lock(mutex_);
  if (filter == Filter{} && limits.may_keep_memory) {
    auto [hosts, coverage] = TakeLiveCopy(limits, /*may_load=*/true);
    if (!hosts) return RunOnCopy({}, coverage, limits, work);
    coverage = RunOn(*hosts, coverage, limits, work);
    last_used_ = SteadyClock::now();
    Keep(std::move(hosts));
    return coverage;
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

Analyst::LiveCopy Analyst::TakeLiveCopy(const QueryLimits& limits, bool may_load) {
  is_memory_wanted_ = false;
  LiveCopy live;
  std::optional<EdgeChanges> changes;
  std::optional<EdgeCopy> copy;
  // The copy outlasts the query, and so that query's share of the memory.
  QueryLimits lasting = limits;
  lasting.memory = &memory_;
  const auto shortfall = store_.Read(lasting, [&](const Graph& graph, Budget& budget) {
    live.coverage = graph.window.Cover({});
    changes = store_.SwapEdgeChanges(EdgeChanges(memory_.limit() / kChangeLogShare));
    live.hosts = kept_copy_.With([](std::unique_ptr<HostGraph>& kept) { return std::move(kept); });
    if (live.hosts && changes && !changes->overflowed()) return;
    live.hosts.reset();
    copy.reset();
    WindowView view(graph.window, budget);
    if (may_load) copy.emplace(EdgeCopy::Of(view, {}));
  });
  if (shortfall) {
    live.coverage.shortfall = shortfall;
    live.hosts.reset();
  } else if (copy) {
    live.hosts = std::make_unique<HostGraph>(*std::move(copy), Team(), &memory_);
    ++loads_;
  } else if (live.hosts) {
    live.hosts->Follow(*changes, Team());
  }
  return live;
}

// A query that ran out of memory while the copy was in use will find it free on its next try.
void Analyst::Keep(std::unique_ptr<HostGraph> hosts) {
  kept_copy_.With([&](std::unique_ptr<HostGraph>& kept) {
    if (!is_memory_wanted_) kept = std::move(hosts);
    live_copy_bytes_ = kept ? kept->MemoryBytes() : 0;
  });
}

// Under the lock, so that a second caller does not return before the memory is free.
void Analyst::ReleaseKeptCopy() {
  kept_copy_.With([&](std::unique_ptr<HostGraph>& kept) {
    kept.reset();
    live_copy_bytes_ = 0;
  });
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
  MemoryPool* memory = limits.memory == nullptr ? &memory_ : limits.memory;
  return RunOn(HostGraph(std::move(copy), Team(), memory), coverage, limits, work);
}

ThreadTeam& Analyst::Team() {
  if (!team_) team_.emplace(std::clamp(std::thread::hardware_concurrency(), 1U, kMostThreads));
  return *team_;
}

void Analyst::FollowWindow(const QueryLimits& limits) {
  const MutexLock lock(mutex_);
  const bool is_kept =
      kept_copy_.With([](const std::unique_ptr<HostGraph>& kept) { return kept != nullptr; });
  if (is_kept && SteadyClock::now() - last_used_ < longest_idle_) {
    Keep(TakeLiveCopy(limits, /*may_load=*/false).hosts);
  } else {
    ReleaseKeptCopy();
    store_.SwapEdgeChanges(std::nullopt);
  }
}

void Analyst::UpdateMetrics(const QueryLimits& limits) {
  std::optional<Report::Structure> structure;
  const Coverage coverage = OnWindow({}, limits, [&](const Analysis& analysis) {
    structure = {.components = ListComponents(analysis, {.limit = 0}).total(), .top_hosts = {}};
    for (const auto& [host, score] :
         RankByPageRank(analysis, std::nullopt, {.limit = top_}).listing.TakeRows()) {
      structure->top_hosts.emplace_back(host.ToString(), score);
    }
  });
  const bool is_cut_short = coverage.shortfall == Shortfall::kTimeLimit ||
                            coverage.shortfall == Shortfall::kYielded ||
                            coverage.shortfall == Shortfall::kAbandoned;
  exported_.Set(is_cut_short ? std::nullopt : std::move(structure));
}

}  // namespace hostgraph
