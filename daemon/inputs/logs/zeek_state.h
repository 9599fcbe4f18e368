#pragma once

#include <cstdint>
#include <string_view>

#include "core/model/outcome.h"

namespace hostgraph {

// The outcome by a connection's `conn_state` and `history`, either of which may be empty.
Outcome OutcomeOfZeekState(bool is_tcp, std::string_view state, std::string_view history,
                           bool has_reply, uint64_t originator_packets);

// Whether the originator only answered or turned away what it got, as in backscatter.
bool ZeekOriginatorOnlyReplied(std::string_view history);

}  // namespace hostgraph
