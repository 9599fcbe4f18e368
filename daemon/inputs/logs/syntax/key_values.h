#pragma once

#include <string_view>

#include "daemon/inputs/logs/syntax/cells.h"

namespace hostgraph {

// Adds the pairs of a text such as `srcip=10.0.0.1 action="deny" SYN`, split by spaces or commas. A
// bare word is a cell without a value.
void AddKeyValues(std::string_view text, Cells& cells);

}  // namespace hostgraph
