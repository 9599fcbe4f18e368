#pragma once

#include "core/query/edge_selection.h"
#include "core/query/graph_view.h"
#include "core/query/listing.h"

namespace hostgraph {

struct TimelineStep {
  Time start;
  Activity traffic;
};

struct TimelineSteps {
  Listing<TimelineStep> steps;
  Time whole_until = Time::max();  // Earlier if the budget ran out. No step is from later on.
};

// The steps that have traffic, oldest first, aligned to the Unix epoch.
TimelineSteps Timeline(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                       Duration step, Page page);

}  // namespace hostgraph
