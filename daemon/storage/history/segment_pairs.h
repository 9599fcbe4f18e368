#pragma once

#include <memory>

#include "core/query/pair_stream.h"
#include "daemon/storage/history/segment.h"

namespace hostgraph {

// The traffic of a segment's ticks in `range`, from the lower host of each pair (out) or to it
// (in). Several streams may share the cursor. The segment must outlive the stream.
std::unique_ptr<PairStream> OpenSegmentPairs(const Segment& segment, Direction direction,
                                             Duration resolution, TimeRange range,
                                             std::shared_ptr<Cursor> journal, Budget& budget);

}  // namespace hostgraph
