#pragma once

#include "core/query/record_source.h"

namespace hostgraph {

// The newest ticks of `range` that take about this share of the steps to scan.
TimeRange NewestShare(const RecordSource& source, TimeRange range, double share,
                      Duration resolution);

}  // namespace hostgraph
