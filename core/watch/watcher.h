#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <optional>
#include <span>

#include "core/graph/window.h"
#include "core/model/pattern.h"

namespace hostgraph {

class MatchTriage;
class StepShares;

// Looks for one watch's pattern as each tick seals. A search starts from a record of that tick, and
// reaches back no further than `within`. No host can take all of its steps or of its memory, and
// the matches of one that is in too many are summed.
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

  // The matches of one tick that did not fire, because this host is in too many.
  struct Sum {
    Address host;
    uint64_t matches = 0;
    bool is_lower_bound = false;  // The search was cut short, so `matches` may even be zero.
    Firing example;
  };
  using SumSink = absl::FunctionRef<void(const Sum&)>;

  struct Limits {
    // That are remembered, to keep them from firing again. What is remembered of busy hosts takes
    // up to half as much memory on top.
    size_t bindings = size_t{1} << 16;
    size_t memory_bytes = size_t{16} << 20;
    uint64_t steps_per_second = 0;  // Of traffic time, on top of the steps that records earn.
  };

  struct Counters {
    uint64_t ticks_over_budget = 0;  // In which it may have missed a match that no sum stands for.
    uint64_t forgotten_bindings = 0;
    uint64_t summed_matches = 0;
  };

  static constexpr uint64_t kStepsPerTick = 4096;
  static constexpr uint64_t kStepsPerRecord = 16;
  static constexpr uint64_t kMostStepsSaved = 2'000'000;

  Watcher(Watch watch, uint64_t seed);
  Watcher(Watcher&& other) noexcept;
  Watcher& operator=(Watcher&& other) noexcept;
  ~Watcher();

  // `tick` is the window's newest.
  void Examine(const Window& window, Time tick, const Limits& limits, FiringSink fire,
               SumSink add_sum);

  // The clock was set back, so the times that are remembered mean nothing.
  void Forget();

  void ResetCounters() { counters_ = {}; }

  const Watch& watch() const { return watch_; }
  const Counters& counters() const { return counters_; }
  size_t MemoryBytes() const;

 private:
  uint64_t EarnSteps(Time tick, size_t records, const Limits& limits);
  void ReportSums(bool is_lower_bound, SumSink add_sum);

  Watch watch_;
  uint64_t seed_;
  uint64_t saved_steps_ = kMostStepsSaved;
  std::optional<Time> last_tick_;
  std::unique_ptr<MatchTriage> triage_;
  std::unique_ptr<StepShares> shares_;
  Counters counters_;
};

}  // namespace hostgraph
