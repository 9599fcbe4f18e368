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
#include "core/structures/side_thread.h"
#include "daemon/store/alerts.h"
#include "daemon/store/graph_lock.h"
#include "daemon/store/memory_plan.h"
#include "daemon/store/query_limits.h"
#include "daemon/store/tick_queue.h"
#include "daemon/system/guarded.h"
#include "daemon/system/machine.h"
#include "exporters/report.h"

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
  GraphStore(const Settings& settings, const MemoryPlan& plan, bool live, uint64_t seed);
  GraphStore(const GraphStore&) = delete;
  GraphStore& operator=(const GraphStore&) = delete;
  ~GraphStore() { queue_.Close(); }

  // What an earlier run saw and the tiers will not get back.
  struct Inheritance {
    TimeRange window;
    TimeRange summaries;
    std::vector<TimeRange> unsaved;
  };

  // What a tick from the journal is fed to, besides the summaries.
  struct Restoring {
    bool window = false;
    bool watches = false;
    bool events = false;  // Those of the watches, where they were not saved.
  };

  // Only before the first Push or Read.
  void Inherit(const Inheritance& missing);
  void Restore(const SealedTick& tick, Restoring what);

  void Push(SealedTick tick) { queue_.Push(std::move(tick)); }

  // Returns once queries see every tick that was pushed.
  void AwaitApplied() { queue_.AwaitEmpty(); }

  // Runs `query` on whole ticks. It may be interrupted and called a second time; only the last call
  // counts. Returns why that one was cut short, if it was.
  std::optional<Shortfall> Read(const QueryLimits& limits,
                                absl::FunctionRef<void(const Graph&, Budget&)> query);

  // Runs `query` only if it need not wait, and only for a few thousand steps. Returns whether it
  // ran to its end.
  bool Glance(MemoryPool* memory, absl::FunctionRef<void(const Graph&, Budget&)> query);

  // Returns the changes since the last call, and has further ones added to `next`. Called within
  // Read, it cuts between the same ticks as that query sees.
  std::optional<EdgeChanges> SwapEdgeChanges(std::optional<EdgeChanges> next);

  void Reconfigure(const Settings& settings);

  // These wait for no query and no write.
  Alerts& alerts() { return alerts_; }
  void AddTo(Report& report) const;
  std::vector<NetworkTotals::Pair> NetworkPairs() const;
  Duration TimeSpentOnCurrentTick() const;

 private:
  void Write();
  void Apply(const SealedTick& tick);
  void ApplyToTiers(const SealedTick& tick);
  void Publish();
  bool MustGiveWay(Duration held) const;

  size_t memory_bytes_;
  bool live_;
  TickQueue queue_;
  GraphLock lock_;
  Graph graph_;
  Guarded<NetworkTotals> networks_;
  Guarded<std::optional<EdgeChanges>> edge_changes_;
  Alerts alerts_;
  Guarded<Report> published_;
  std::atomic<SteadyClock::time_point> busy_since_{SteadyClock::time_point::max()};
  SideThread side_thread_;
  std::jthread writer_;
};

}  // namespace hostgraph
