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
  return {
      .name = "trace",
      .summary = "Follow where a host could have got to: in time order, without failed attempts",
      .examples = {"trace 10.1.0.23 10.3.0.10 -r office.pcap",
                   "trace 10.1.0.23 --from 2024-05-06T09:14:00Z", "trace 10.3.0.10 --direction in"},
      .arguments = WithRangeOptions(WithPageOptions(ReachArguments())),
      .build_request = BuildTraceRequest};
}

}  // namespace hostgraph::cli
