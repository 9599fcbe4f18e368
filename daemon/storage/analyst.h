#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <memory>
#include <optional>
#include <thread>

#include "core/analytics/rankings.h"
#include "core/sync/guarded.h"
#include "core/sync/mutex.h"
#include "daemon/storage/graph_store.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Runs whole-graph analytics, one at a time and without the graph's lock. After a question about
// the whole window it keeps an LSGraph that follows the window, until that has been idle for a
// while or a query wants its memory. Thread-safe.
class Analyst {
 public:
  using Work = absl::FunctionRef<void(const Analysis&)>;
  using ViewMaker = absl::FunctionRef<std::unique_ptr<GraphView>(Budget&)>;

  // `memory` is shared with the queries.
  Analyst(const Settings& settings, GraphStore& store, MemoryPool& memory,
          Duration longest_idle = std::chrono::minutes(1));
  Analyst(const Analyst&) = delete;
  Analyst& operator=(const Analyst&) = delete;
  ~Analyst();

  // Starts the thread that keeps that LSGraph up to date and computes the periodic metrics. The
  // store must be ready to be read.
  void Start();

  // Both return what the edges cover, and why the work was cut short if it was.
  Coverage OnWindow(const Filter& filter, const QueryLimits& limits, Work work);
  Coverage OnView(ViewMaker make_view, const Filter& filter, const QueryLimits& limits, Work work);

  void AddTo(Report& report) const;

 private:
  // The copy of the window while it is in use, and so cannot be reclaimed.
  struct LiveCopy {
    std::unique_ptr<HostGraph> hosts{};  // Null if there was no time to make it.
    Coverage coverage{};
  };

  // With `may_load` false, one that is gone or has fallen behind is not made anew.
  LiveCopy TakeLiveCopy(const QueryLimits& limits, bool may_load)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Keep(std::unique_ptr<HostGraph> hosts);
  void ReleaseKeptCopy();
  Coverage RunOn(const HostGraph& hosts, Coverage coverage, const QueryLimits& limits, Work work)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Coverage RunOnCopy(EdgeCopy copy, Coverage coverage, const QueryLimits& limits, Work work)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  ThreadTeam& Team() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void FollowWindow(const QueryLimits& limits);
  void UpdateMetrics(const QueryLimits& limits);

  Duration interval_;
  Duration timeout_;
  Duration longest_idle_;
  size_t top_;
  GraphStore& store_;
  MemoryPool& memory_;
  Mutex mutex_;
  std::optional<ThreadTeam> team_ ABSL_GUARDED_BY(mutex_);
  SteadyClock::time_point last_used_ ABSL_GUARDED_BY(mutex_);
  Guarded<std::unique_ptr<HostGraph>> kept_copy_;  // Nothing is allocated under its lock.
  std::atomic<bool> is_memory_wanted_ = false;     // Since the copy was last taken.
  std::atomic<size_t> live_copy_bytes_ = 0;
  std::atomic<uint64_t> loads_ = 0;
  Guarded<std::optional<Report::Structure>> exported_;
  StopSignal stop_;
  std::jthread thread_;
};

}  // namespace hostgraph
