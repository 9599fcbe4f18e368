#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"
#include "daemon/cli/client/reach_request.h"

namespace hostgraph::cli {
namespace {

Result<ApiRequest> BuildTraceRequest(ArgumentValues& values) {
  values.Set("ordered", {"true"});
  values.Set("connected", {"true"});
  return BuildReachRequest(values);
}

}  // namespace

QueryCommand TraceCommand() {
  return {.name = "trace",
          .summary = "Follow a host's connections onwards, in time order",
          .examples = {"trace 10.1.0.23 10.3.0.10 -r office.pcap",
                       "trace 10.1.0.23 --from 09:14 --service ssh,smb",
                       "trace 10.3.0.10 --direction in"},
          .arguments = WithRangeOptions(WithPageOptions(ReachArguments())),
          .build_request = BuildTraceRequest};
}

}  // namespace hostgraph::cli
