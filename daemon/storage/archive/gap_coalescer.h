#pragma once

#include <chrono>
#include <cstddef>
#include <map>
#include <vector>

#include "core/model/time.h"

namespace hostgraph {

// Keeps a sensor that loses a little all the time from filling the table of spans. There, a span
// replaces a shorter one with the same start, so it is the number of starts that is limited.
class GapCoalescer {
 public:
  // Further gaps of that day start at a multiple of kCoarseStep.
  static constexpr size_t kExactGapsADay = 100;
  static constexpr Duration kCoarseStep = std::chrono::minutes(10);

  explicit GapCoalescer(Duration resolution) : resolution_(resolution) {}

  // The spans to send, in whole ticks. They cover at least `gaps`.
  std::vector<TimeRange> Coalesce(std::vector<TimeRange> gaps);

 private:
  Time StartFor(TimeRange gap);

  Duration resolution_;
  Time day_ = Time::min();      // Of the latest gap.
  std::map<Time, Time> exact_;  // The ends of that day's exact spans, by their starts.
};

}  // namespace hostgraph
