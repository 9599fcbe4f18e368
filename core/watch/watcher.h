#pragma once

#include <absl/functional/function_ref.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>
#include <span>

#include "core/graph/window.h"
#include "core/model/pattern.h"
#include "core/query/match/matcher.h"

namespace hostgraph {

// Looks for one watch's pattern as each tick seals. A search starts from a record of that tick, and
// reaches back no further than `within`.
//
// Its work is counted in steps, not in time, so that a replay always gives the same events.
class Watcher {
 public:
  // A match that has not been reported within the pattern's `within`.
  struct Firing {
    std::span<const Address> hosts;  // One for each of the pattern's variables.
    std::span<const Time> times;     // A witness for each of its edges.
  };
  using FiringSink = absl::FunctionRef<void(const Firing&)>;

  struct Limits {
    size_t bindings = size_t{1} << 16;  // That are remembered, to keep them from firing again.
    size_t memory_bytes = size_t{16} << 20;
    uint64_t steps_per_second = 0;  // Of traffic time, on top of the steps that records earn.
  };

  struct Counters {
    uint64_t ticks_over_budget = 0;
    uint64_t forgotten_bindings = 0;
  };

  static constexpr uint64_t kStepsPerTick = 4096;
  static constexpr uint64_t kStepsPerRecord = 16;
  static constexpr uint64_t kMostStepsSaved = 2'000'000;

  Watcher(Watch watch, uint64_t seed);

  // `tick` is the window's newest.
  void Examine(const Window& window, Time tick, const Limits& limits, FiringSink fire);

  // The clock was set back, so the times that are remembered mean nothing.
  void Forget();

  void ResetCounters() { counters_ = {}; }

  const Watch& watch() const { return watch_; }
  const Counters& counters() const { return counters_; }
  size_t MemoryBytes() const;

 private:
  // The tick of each binding's last match, by the hash of its hosts.
  using LastMatches = boost::unordered_flat_map<uint64_t, Time>;

  void Search(const Window& window, GraphView& view, Time tick, Matcher::Visitor visit) const;
  bool NoteMatch(uint64_t binding, Time tick, size_t most_bindings);
  void StartGeneration(Time tick);

  Watch watch_;
  Duration within_;

  Hasher hasher_;
  uint64_t saved_steps_ = kMostStepsSaved;
  std::optional<Time> last_tick_;
  LastMatches recent_;
  LastMatches older_;  // From before `recent_since_`. Dropped whole.
  Time recent_since_ = Time::min();
  Counters counters_;
};

}  // namespace hostgraph
