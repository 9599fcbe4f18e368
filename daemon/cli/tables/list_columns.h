#pragma once

#include "daemon/cli/tables/formatted_answer.h"

namespace hostgraph::cli {

// The columns of lists that several commands show.

Columns ColumnsOfHosts();
Columns ColumnsOfEdges();
Columns ColumnsOfServices();

}  // namespace hostgraph::cli
