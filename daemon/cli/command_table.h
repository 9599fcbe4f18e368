#pragma once

#include <vector>

#include "daemon/cli/client/query_command.h"
#include "daemon/cli/common/command.h"

namespace hostgraph::cli {

// Every command, in the order of --help.
const std::vector<Command>& AllCommands();

// Those that send a request to the API.
std::vector<QueryCommand> QueryCommands();

}  // namespace hostgraph::cli
