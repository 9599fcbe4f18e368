#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <thread>

#include "core/query/rankings.h"
#include "daemon/store/graph_store.h"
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

  // Begins following and the periodic runs, once the store may be read.
  void Start();

  // Both return what the edges cover, and why the work was cut short if it was.
  Coverage OnWindow(const Filter& filter, const QueryLimits& limits, Work work);
  Coverage OnView(ViewMaker make_view, const Filter& filter, const QueryLimits& limits, Work work);

  void AddTo(Report& report) const;

 private:
  Coverage CatchUp(const QueryLimits& limits);
  Coverage RunOn(const HostGraph& hosts, Coverage coverage, const QueryLimits& limits, Work work);
  Coverage RunOnCopy(EdgeCopy copy, Coverage coverage, const QueryLimits& limits, Work work);
  void StopFollowing();
  ThreadTeam& Team();
  void Tend(const QueryLimits& limits, bool exports);

  Duration interval_;
  Duration timeout_;
  size_t top_;
  GraphStore& store_;
  MemoryPool& memory_;
  std::mutex mutex_;
  std::optional<ThreadTeam> team_;
  std::optional<HostGraph> follower_;
  std::atomic<size_t> follower_bytes_ = 0;
  std::atomic<uint64_t> loads_ = 0;
  Guarded<std::optional<Report::Structure>> exported_;
  StopSignal stop_;
  std::jthread thread_;
};

}  // namespace hostgraph
