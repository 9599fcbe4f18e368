#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "core/query/graph_view.h"
#include "core/query/stored/sum_reader.h"

namespace hostgraph {

// GraphView::FindShortlist for a store. Nothing, if too little of the range is summed.
std::optional<Shortlist> ShortlistFromSums(const RecordSource& source, const Filter& filter,
                                           absl::FunctionRef<bool(const EdgeSum&)> allows,
                                           Budget& budget);

}  // namespace hostgraph
