#include "daemon/storage/graph_store.h"

#include "core/model/host_names.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// While ticks queue up, a query that has held the graph for less than this may still finish.
constexpr Duration kGrace = 100ms;
constexpr Duration kLookForSummariesEvery = 50ms;
constexpr size_t kTicksPerReport = 64;

}  // namespace

GraphStore::GraphStore(const Settings& settings, const MemoryPlan& plan, bool live, uint64_t seed,
                       WindowObserver& observer)
    : make_empty_graph_([resolution = settings.resolution, length = settings.window,
                         summary = settings.summary, summary_bytes = plan.summaries, seed] {
        return Graph{.window = Window(resolution, length, seed),
                     .summaries = Summaries({.epoch = summary.epoch,
                                             .keep = summary.keep,
                                             .epoch_bytes = summary.epoch_memory,
                                             .memory_bytes = summary_bytes,
                                             .seed = Hasher::Scramble(seed)})};
      }),
      memory_bytes_(plan.graph),
      live_(live),
      queue_(plan.tick_queue),
      graph_(make_empty_graph_()),
      networks_(NetworkTotals(settings.networks)),
      observer_(observer) {
  Publish();
  writer_ = std::jthread([this] { RunWriter(); });
}

void GraphStore::NoteMissing(const MissingTime& missing) {
  const GraphLock::Writer writer(lock_);
  graph_.window.loss_log().NoteExpired(missing.window);
  graph_.summaries.loss_log().NoteExpired(missing.summaries);
  graph_.window.loss_log().NoteGaps(missing.gaps);
  graph_.summaries.loss_log().NoteGaps(missing.gaps);
}

void GraphStore::Restore(const SealedTick& tick, RestoreTargets targets) {
  const GraphLock::Writer writer(lock_);
  if (targets.window) {
    ApplyToTiers(tick);
  } else {
    graph_.summaries.Apply(tick);
  }
  if (targets.observer && targets.is_repeated) {
    observer_.OnRepeatedTick(graph_.window, tick.start);
  } else if (targets.observer) {
    observer_.OnTick(graph_.window, tick);
  }
  Publish();
}

GraphStore::EarlierSummaries GraphStore::ExpectEarlier(TimeRange range, Time newest) {
  const GraphLock::Writer writer(lock_);
  awaited_summaries_.Set(range);
  return {.range = range, .summaries = graph_.summaries.AwaitEarlier(range, newest)};
}

void GraphStore::AddEarlier(EarlierSummaries earlier) {
  earlier_.With([&](auto& waiting) { waiting.emplace(std::move(earlier)); });
}

void GraphStore::AwaitSummaries(TimeRange range, const QueryLimits& limits) const {
  const Budget::Interruption interruption = limits.MakeInterruption();
  while (awaited_summaries_.Get().Overlaps(range) && !interruption())
    std::this_thread::sleep_for(kLookForSummariesEvery);
}

std::optional<Shortfall> GraphStore::Read(const QueryLimits& limits,
                                          absl::FunctionRef<void(const Graph&, Budget&)> query) {
  for (bool may_be_provisional = true;; may_be_provisional = false) {
    const GraphLock::Reader reader(lock_, may_be_provisional);
    const auto entered = SteadyClock::now();
    const Budget::Interruption own_limits = limits.MakeInterruption();
    bool start_over = false;
    Budget budget(limits.memory, [&]() -> std::optional<Shortfall> {
      if (const auto reason = own_limits()) return reason;
      start_over = reader.MustStartOver();
      const bool gives_way =
          start_over || (reader.HoldsUpWriter() && MustGiveWay(SteadyClock::now() - entered));
      return gives_way ? std::optional(Shortfall::kYielded) : std::nullopt;
    });
    query(graph_, budget);
    if (!start_over) return budget.shortfall();
  }
}

bool GraphStore::TryReadWithoutWaiting(MemoryPool* memory,
                                       absl::FunctionRef<void(const Graph&, Budget&)> query) {
  if (!lock_.TryEnter()) return false;
  const GraphLock::Reader reader(lock_, std::adopt_lock);
  Budget budget(memory, [] { return Shortfall::kYielded; });
  query(graph_, budget);
  return !budget.shortfall();
}

std::optional<EdgeChanges> GraphStore::SwapEdgeChanges(std::optional<EdgeChanges> next) {
  const MutexLock lock(changes_mutex_);
  return std::exchange(edge_changes_, std::move(next));
}

void GraphStore::Reconfigure(const Settings& settings) {
  networks_.With([&](NetworkTotals& totals) { totals.Rename(settings.networks); });
}

void GraphStore::AddTo(Report& report) const {
  published_.With([&](const Report& graph) {
    report.hosts = graph.hosts;
    report.edges = graph.edges;
    report.records = graph.records;
    report.window_range = graph.window_range;
    report.window_losses = graph.window_losses;
    report.summary_epochs = graph.summary_epochs;
    report.summary_spills = graph.summary_spills;
    report.summary_evictions = graph.summary_evictions;
    report.memory.insert(graph.memory.begin(), graph.memory.end());
  });

  report.memory["host_names"] = host_names::MemoryBytes();
  report.memory["tick_queue"] = queue_.bytes();
}

std::vector<NetworkTotals::Pair> GraphStore::NetworkPairs() const {
  return networks_.With([](const NetworkTotals& totals) { return totals.Pairs(); });
}

Duration GraphStore::TimeSpentOnCurrentTick() const {
  const auto now = SteadyClock::now();
  return now - std::min(now, busy_since_.load());
}

void GraphStore::RunWriter() {
  NameThisThread("graph");
  while (const std::optional<size_t> waiting = queue_.AwaitTicksFor(kLookForSummariesEvery)) {
    auto earlier = earlier_.With([](auto& ready) { return std::exchange(ready, std::nullopt); });
    if (*waiting == 0 && !earlier) continue;
    const GraphLock::Writer writer(lock_);
    if (earlier) TakeIn(*std::move(earlier));
    // Catch up on all that came while a query ran, but let readers in before the next lot.
    for (size_t count = queue_.size(); count > 0; --count) {
      busy_since_ = SteadyClock::now();
      Apply(queue_.Front());
      if (count % kTicksPerReport == 1) Publish();  // So also after the last.
      queue_.Pop();
    }
    busy_since_ = SteadyClock::time_point::max();
  }
}

void GraphStore::ApplyToTiers(const SealedTick& tick) {
  const size_t summary_bytes = graph_.summaries.MemoryBytesWith(tick);
  const size_t taken = summary_bytes + observer_.ReservedBytes() + host_names::MemoryBytes();
  // The side thread works under this thread's hold of the lock.
  const auto to_window = [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_) {
    const MutexLock changes_lock(changes_mutex_);
    graph_.window.Apply(tick, memory_bytes_ - std::min(taken, memory_bytes_),
                        edge_changes_ ? &*edge_changes_ : nullptr, &side_thread_);
  };
  const auto to_summaries = [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_) {
    graph_.summaries.Apply(tick);
  };
  // Before a new epoch, the window goes first, to make room for its summary.
  if (tick.records.size() < SideThread::kWorthSharing ||
      summary_bytes > graph_.summaries.MemoryBytes()) {
    to_window();
    to_summaries();
  } else {
    side_thread_.Share(to_window, to_summaries);
  }
}

void GraphStore::TakeIn(EarlierSummaries earlier) {
  graph_.summaries.loss_log().NoteGaps(earlier.unreadable);
  graph_.summaries.AddEarlier(std::move(earlier.summaries));
  awaited_summaries_.Set(kNoTime);
  Publish();
}

void GraphStore::StartOver() {
  graph_ = make_empty_graph_();
  networks_.With([](NetworkTotals& totals) { totals.Clear(); });
  const MutexLock lock(changes_mutex_);
  edge_changes_.reset();
}

void GraphStore::Apply(const SealedTick& tick) {
  if (tick.kind == SealedTick::Kind::kStartOver) {
    StartOver();
  } else {
    ApplyToTiers(tick);
  }
  observer_.OnTick(graph_.window, tick);
  networks_.With([&](NetworkTotals& totals) { totals.Apply(tick); });
}

void GraphStore::Publish() {
  const auto& [window, summaries] = graph_;
  Report report;
  report.hosts = window.hosts().size();
  report.edges = window.records().edge_count();
  report.records = window.records().size();
  report.window_range = window.Cover({}).range;
  report.window_losses = window.losses();
  report.summary_epochs = summaries.epoch_count();
  report.summary_spills = summaries.spill_count();
  report.summary_evictions = summaries.evicted_epochs();
  report.memory = {{"host_table", window.hosts().MemoryBytes()},
                   {"dolha", window.records().MemoryBytes()},
                   {"cuckoo_graph", window.peers(Direction::kOut).MemoryBytes() +
                                        window.peers(Direction::kIn).MemoryBytes()},
                   {"cuckoo_matrix", summaries.MemoryBytes()}};
  published_.Set(std::move(report));
}

bool GraphStore::MustGiveWay(Duration held) const {
  const TickQueue::Pressure pressure = queue_.pressure();
  return live_ && (pressure == TickQueue::Pressure::kFull ||
                   (pressure == TickQueue::Pressure::kHalfFull && held > kGrace));
}

}  // namespace hostgraph
