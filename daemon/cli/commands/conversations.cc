#include "daemon/cli/client/conversation_request.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

Result<ApiRequest> BuildConversationsRequest(ArgumentValues& values) {
  KeepRepliesOfConnected(values);
  return RequestWithNames("/v1/conversations", values, [](const json::value& answer) {
    return FormatConversations(answer, {});
  });
}

}  // namespace

QueryCommand ConversationsCommand() {
  return {.name = "conversations",
          .summary = "List who used which service of whom",
          .examples = {"conversations --service ssh --connected",
                       "conversations --client local --server internet",
                       "conversations --host laptop-7 --from 09:00 --sort first_seen"},
          .arguments = WithConversationOptions({kConversationSortOption}),
          .build_request = BuildConversationsRequest};
}

}  // namespace hostgraph::cli
