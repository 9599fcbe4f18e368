#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <optional>
#include <thread>

#include "core/analytics/rankings.h"
#include "core/sync/mutex.h"
#include "daemon/storage/graph_store.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Runs whole-graph analytics, one at a time and without the graph's lock. From the first question
// about the whole window on, it keeps an LSGraph that follows the window. Thread-safe.
class Analyst {
 public:
  using Work = absl::FunctionRef<void(const Analysis&)>;
  using ViewMaker = absl::FunctionRef<std::unique_ptr<GraphView>(Budget&)>;

  // `memory` is shared with the queries.
  Analyst(const Settings& settings, GraphStore& store, MemoryPool& memory);
  Analyst(const Analyst&) = delete;
  Analyst& operator=(const Analyst&) = delete;
  ~Analyst() { stop_.Raise(); }

  // Starts the thread that keeps that LSGraph up to date and computes the periodic metrics. The
  // store must be ready to be read.
  void Start();

  // Both return what the edges cover, and why the work was cut short if it was.
  Coverage OnWindow(const Filter& filter, const QueryLimits& limits, Work work);
  Coverage OnView(ViewMaker make_view, const Filter& filter, const QueryLimits& limits, Work work);

  void AddTo(Report& report) const;

 private:
  Coverage UpdateLiveCopy(const QueryLimits& limits) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Coverage RunOn(const HostGraph& hosts, Coverage coverage, const QueryLimits& limits, Work work)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Coverage RunOnCopy(EdgeCopy copy, Coverage coverage, const QueryLimits& limits, Work work)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void DropLiveCopy() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  ThreadTeam& Team() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void RunScheduledWork(const QueryLimits& limits, bool updates_metrics);

  Duration interval_;
  Duration timeout_;
  size_t top_;
  GraphStore& store_;
  MemoryPool& memory_;
  Mutex mutex_;
  std::optional<ThreadTeam> team_ ABSL_GUARDED_BY(mutex_);
  std::optional<HostGraph> live_copy_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> live_copy_bytes_ = 0;
  std::atomic<uint64_t> loads_ = 0;
  Guarded<std::optional<Report::Structure>> exported_;
  StopSignal stop_;
  std::jthread thread_;
};

}  // namespace hostgraph
