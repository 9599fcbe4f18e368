#include "daemon/cli/client/query_command.h"

#include "daemon/cli/client/daemon_client.h"
#include "daemon/cli/client/output.h"
#include "daemon/cli/client/own_input.h"
#include "daemon/cli/client/query_flags.h"
#include "daemon/cli/common/checks.h"
#include "daemon/cli/common/exit_status.h"
#include "daemon/cli/common/setting_flags.h"
#include "daemon/system/machine.h"

namespace hostgraph::cli {
namespace {

// Refuses flags that do not fit where the answer comes from: a running daemon, or files.
Result<> CheckFlagsFitSource(const QueryFlags& flags, const SettingsSources& settings,
                             const std::optional<std::string>& tier) {
  if (flags.files.empty() && (!settings.file.empty() || !settings.overrides.empty())) {
    return Fail("-c, --set, --filter and --flows say how to read files; give -r FILE");
  }
  if (!flags.files.empty() && (tier == "history" || tier == "archive")) {
    return Fail("that --tier is a daemon's; leave out -r");
  }
  return {};
}

int RunQuery(const QueryCommand& query, ArgumentValues values) {
  // The shared flags are taken out first, or they would be sent as query parameters.
  const QueryFlags flags = TakeQueryFlags(values);
  const auto settings = TakeSettingFlags(values, ReplayDefaults(MachineMemory()));
  const auto tier = values.Get("tier");

  const auto request =
      CheckInputFiles(flags.files).and_then([&] { return query.build_request(values); });
  if (!request) return Complain(kExitUsage, request.error());
  if (!settings) return Complain(kExitUsage, settings.error());
  if (const auto fits = CheckFlagsFitSource(flags, *settings, tier); !fits) {
    return Complain(kExitUsage, fits.error());
  }
  if (const auto apart = CheckOutputIsNoInput(request->output_path, flags, settings->file);
      !apart) {
    return Complain(kExitUsage, apart.error());
  }
  return PrintAnswer(*request, flags.style, [&](AnswerSink sink) {
    return flags.files.empty() ? AskRunningDaemon(flags.daemon, *request, sink)
                               : AskTemporaryDaemon(flags.files, *settings, *request, sink);
  });
}

}  // namespace

Command ToCommand(const QueryCommand& query) {
  return {.name = query.name,
          .summary = query.summary,
          .heading = "Questions",
          .examples = query.examples,
          .arguments = WithQueryFlags(query.arguments, query.prints_table),
          .run = [query](ArgumentValues values) { return RunQuery(query, std::move(values)); }};
}

}  // namespace hostgraph::cli
