#pragma once

#include "core/model/result.h"
#include "daemon/cli/client/api_request.h"
#include "daemon/cli/common/command.h"

namespace hostgraph::cli {

// What the commands reach and trace share: a path to a target, or without one every host in reach.

Arguments ReachArguments();

Result<ApiRequest> BuildReachRequest(ArgumentValues& values);

}  // namespace hostgraph::cli
