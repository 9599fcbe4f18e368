#pragma once

#include "daemon/api/calls/call.h"
#include "daemon/api/route_table.h"
#include "daemon/http/message.h"

namespace hostgraph {

// The 503 for a query that does not fit even alone. It names only what would make that one fit.
HttpResponse TooLargeForMemory(const Route& route, const Call& call);

// The 503 for one that may fit, but found the memory taken.
HttpResponse NoTurnForMemory();

}  // namespace hostgraph
