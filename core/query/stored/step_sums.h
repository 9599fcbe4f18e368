#pragma once

#include "core/query/edge_selection.h"
#include "core/query/stored/sum_reader.h"

namespace hostgraph {

// GraphView::SumByStep for a store. It visits only whole steps. Of the traffic that `selection`
// finds, it counts that of `edges`.
void SumSteps(const SumReader& reader, const RecordSource::Selection& selection,
              const EdgeSelection& edges, const Filter& filter, Duration step, Budget& budget,
              GraphView::StepSumVisitor visit);

}  // namespace hostgraph
