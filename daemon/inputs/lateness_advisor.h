#pragma once

#include <map>
#include <string>
#include <utility>

#include "daemon/inputs/source/source_table.h"

namespace hostgraph {

// Warns on a source whose traffic was booked on another tick than its own, and names the cure. The
// warning follows the latest packet so far. Not thread-safe.
class LatenessAdvisor {
 public:
  explicit LatenessAdvisor(Duration lateness) : lateness_(lateness) {}

  // Ticks before `time` were saved by an earlier run.
  void SetSavedBefore(Time time) { saved_before_ = time; }

  // A packet stamped `time` was late when the clock stood at `clock`.
  void Observe(SourceStatus& source, Time time, Time clock);

 private:
  enum class Cause : uint8_t { kTooLate, kAlreadySaved, kClockBehind, kSealedEarly };

  static std::string Advice(Cause cause, Duration needed);

  Duration lateness_;
  Time saved_before_ = Time::min();
  std::map<std::pair<uint16_t, Cause>, Duration> advised_;  // By source.
};

}  // namespace hostgraph
