#pragma once

#include "core/query/edge_selection.h"
#include "daemon/api/calls/question.h"
#include "exporters/files/graph_file.h"

namespace hostgraph {

// The selected edges as a file, with no limit unless the request has one.
Question AskExport(const GraphRequest& request, const EdgeSelection& selection, GraphFormat format);

}  // namespace hostgraph
