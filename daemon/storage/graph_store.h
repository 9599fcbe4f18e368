#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <functional>
#include <thread>

#include "config/settings.h"
#include "core/graph/network_totals.h"
#include "core/graph/summaries.h"
#include "core/graph/window.h"
#include "core/query/budget.h"
#include "core/status/report.h"
#include "core/structures/side_thread.h"
#include "core/sync/guarded.h"
#include "daemon/storage/graph_lock.h"
#include "daemon/storage/observers.h"
#include "daemon/storage/query_limits.h"
#include "daemon/storage/tick_queue.h"
#include "daemon/system/machine.h"
#include "daemon/system/memory_plan.h"

namespace hostgraph {

// What is held in memory of the graph.
struct Graph {
  Window window;
  Summaries summaries;
};

// Owns the graph and the one thread that writes to it. Thread-safe.
class GraphStore {
 public:
  // Where sources are `live`, queries give way before a source has to wait.
  GraphStore(const Settings& settings, const MemoryPlan& plan, bool live, uint64_t seed,
             WindowObserver& observer);
  GraphStore(const GraphStore&) = delete;
  GraphStore& operator=(const GraphStore&) = delete;
  ~GraphStore() { queue_.Close(); }

  // Time in which an earlier run saw traffic that will not be restored.
  struct MissingTime {
    TimeRange window;
    TimeRange summaries;
    GapList gaps;
  };

  // What a tick from the journal is fed to, besides the summaries.
  struct RestoreTargets {
    bool window = false;
    bool observer = false;
    bool is_repeated = false;  // Its events were saved, and must not be raised again.
  };

  // The summaries of the epochs before the window's, which are restored while questions are
  // answered.
  struct EarlierSummaries {
    TimeRange range;
    Summaries summaries;
    GapList unreadable{};
  };

  // Only before the first Push or Read.
  void NoteMissing(const MissingTime& missing);
  void Restore(const SealedTick& tick, RestoreTargets targets);
  EarlierSummaries ExpectEarlier(TimeRange range, Time newest);

  void AddEarlier(EarlierSummaries earlier);

  // Returns once the summaries of `range` are restored, or `limits` end the wait.
  void AwaitSummaries(TimeRange range, const QueryLimits& limits) const;

  Duration ObserverLookBack() const { return observer_.LookBack(); }

  void Push(SealedTick tick) { queue_.Push(std::move(tick)); }

  // Returns once queries see every tick that was pushed.
  void AwaitApplied() { queue_.AwaitEmpty(); }

  // Runs `query` on whole ticks. It may be interrupted and called a second time; only the last call
  // counts. Returns why that one was cut short, if it was.
  std::optional<Shortfall> Read(const QueryLimits& limits,
                                absl::FunctionRef<void(const Graph&, Budget&)> query);

  // Runs `query` only if it need not wait, and only for a few thousand steps. Returns whether it
  // ran to its end.
  bool TryReadWithoutWaiting(MemoryPool* memory,
                             absl::FunctionRef<void(const Graph&, Budget&)> query);

  // Returns the edges that appeared and left since the last call, and collects later ones in
  // `next`. Called inside Read, it returns exactly those that led to the graph that the query sees.
  std::optional<EdgeChanges> SwapEdgeChanges(std::optional<EdgeChanges> next);

  void Reconfigure(const Settings& settings);

  // These wait for no query and no write.

  void AddTo(Report& report) const;
  std::vector<NetworkTotals::Pair> NetworkPairs() const;
  Duration TimeSpentOnCurrentTick() const;

 private:
  void RunWriter();
  void Apply(const SealedTick& tick) ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_);
  void TakeIn(EarlierSummaries earlier) ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_);
  void StartOver() ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_);
  void ApplyToTiers(const SealedTick& tick) ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_);
  void Publish() ABSL_EXCLUSIVE_LOCKS_REQUIRED(lock_);
  bool MustGiveWay(Duration held) const;

  std::function<Graph()> make_empty_graph_;
  size_t memory_bytes_;
  bool live_;
  TickQueue queue_;
  GraphLock lock_;
  Graph graph_ ABSL_GUARDED_BY(lock_);
  Guarded<NetworkTotals> networks_;
  Mutex changes_mutex_;
  std::optional<EdgeChanges> edge_changes_ ABSL_GUARDED_BY(changes_mutex_);
  WindowObserver& observer_;
  Guarded<TimeRange> awaited_summaries_{kNoTime};
  Guarded<std::optional<EarlierSummaries>> earlier_;  // Until the graph's thread takes them.
  Guarded<Report> published_;
  std::atomic<SteadyClock::time_point> busy_since_{SteadyClock::time_point::max()};
  SideThread side_thread_;
  std::jthread writer_;
};

}  // namespace hostgraph
