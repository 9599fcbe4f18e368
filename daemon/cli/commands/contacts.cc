#include <string>

#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatContact(const json::value& answer) {
  return {.table = TableOf(answer,
                           {HostColumn("src"), HostColumn("dst"), TextColumn("seen"),
                            TimeColumn("first_seen"), TimeColumn("last_seen")},
                           json::array(1, answer))};
}

Result<ApiRequest> BuildContactsRequest(ArgumentValues& values) {
  const std::string src = TakePathSegment(values, "src");
  const std::string path = "/v1/contacts" + src + TakePathSegment(values, "dst");
  return RequestWithNames(path, values, FormatContact);
}

void LookUpNamesInHistory(ArgumentValues& scope) { scope.Set("tier", {"history"}); }

}  // namespace

QueryCommand ContactsCommand() {
  return {.name = "contacts",
          .summary = "Tell whether one host ever sent to another, from a daemon's history",
          .examples = {"contacts 10.2.0.30 203.0.113.66"},
          .arguments = {kSenderArgument, kReceiverArgument},
          .build_request = BuildContactsRequest,
          .adjust_name_scope = LookUpNamesInHistory};
}

}  // namespace hostgraph::cli
