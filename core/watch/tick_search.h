#pragma once

#include <absl/functional/function_ref.h>

#include "core/query/match/matcher.h"
#include "core/watch/rationed_view.h"

namespace hostgraph {

// `start` is the record of the tick from which the match was found.
using TickMatchVisitor = absl::FunctionRef<void(const Match& match, const Record& start)>;

// Visits the matches that the window's newest tick completes, some of them several times. A tick
// completes a match if it holds the latest witness, which in an ordered pattern is the last edge's,
// or if it lifts an edge over its min_bytes.
void SearchTick(const Window& window, RationedView& view, const Pattern& pattern, Time tick,
                TickMatchVisitor visit);

}  // namespace hostgraph
