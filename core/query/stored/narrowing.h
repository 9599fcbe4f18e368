#pragma once

#include <absl/functional/function_ref.h>

#include <functional>

#include "core/query/edge_selection.h"
#include "core/query/record_source.h"

namespace hostgraph {

// The newest ticks of `range` that take about this share of the steps to scan.
TimeRange NewestShare(const RecordSource& source, TimeRange range, double share,
                      Duration resolution);

struct NarrowingOptions {
  Duration resolution{};
  Confinement confinement{};
  MemoryPool* memory = nullptr;
  Budget::Interruption interruption{};
  std::function<bool()> is_half_time{};  // Or later.
};

// Sums that are cut short are right for no time. So if a scan is not half done at half time, this
// stops it, and asks a second time about the newest part of `range` that is going to fit.
void AskWhatFits(const RecordSource& source, TimeRange range, const NarrowingOptions& options,
                 absl::FunctionRef<void(GraphView&, TimeRange)> ask);

}  // namespace hostgraph
