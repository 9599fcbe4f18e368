#pragma once

#include <string_view>

#include "core/model/outcome.h"

namespace hostgraph {

// The outcome by a connection's `conn_state` and `history`, either of which may be empty.
Outcome OutcomeOfZeekState(bool is_tcp, std::string_view state, std::string_view history,
                           bool has_reply);

// Whether the originator only turned away what came to it unasked.
bool ZeekOriginatorOnlyReset(std::string_view history);

}  // namespace hostgraph
