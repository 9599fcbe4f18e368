#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/client/reach_request.h"

namespace hostgraph::cli {

QueryCommand ReachCommand() {
  Arguments arguments = ReachArguments();
  arguments.push_back(kOrderedFlag);
  return {.name = "reach",
          .summary = "Find a path, or all hosts in reach, over any traffic and in any order",
          .examples = {"reach 10.1.0.23 10.3.0.10 -r office.pcap",
                       "reach 10.1.0.23 --connected --max-hops 2"},
          .arguments = WithScopeOptions(WithPageOptions(arguments)),
          .build_request = BuildReachRequest};
}

}  // namespace hostgraph::cli
