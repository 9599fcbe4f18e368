#pragma once

#include "daemon/cli/client/daemon_client.h"
#include "daemon/cli/common/argument_values.h"

namespace hostgraph::cli {

// A question without --from is about the window, however much history there is.

// Sets the tier of a question that names none: auto, or history for a range that has no start and
// ends before the window.
ClientResult<> ChooseTier(ArgumentValues& values, DaemonClient& client);

// Tells a reader at a terminal if the answer was about the window alone, and history has more.
void NoteIfHistoryHasMore(const ArgumentValues& values, DaemonClient& client);

}  // namespace hostgraph::cli
