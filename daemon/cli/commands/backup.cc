#include "daemon/storage/history/backup.h"

#include "daemon/cli/common/command.h"
#include "daemon/cli/common/exit_status.h"
#include "daemon/cli/common/setting_flags.h"

namespace hostgraph::cli {
namespace {

int CopyHistory(ArgumentValues values) {
  const auto settings = TakeSettingFlags(values, Settings()).and_then(LoadSettings);
  if (!settings) return Complain(kExitUsage, settings.error());
  if (settings->history.dir.empty()) {
    return Complain(kExitUsage, "which history? Give --dir, or a settings file with history.dir");
  }
  const auto copied = BackUpHistory(settings->history.dir, values.Take("target").value_or(""));
  return copied ? kExitSuccess : Complain(kExitFailure, copied.error());
}

}  // namespace

Command BackupCommand() {
  return {.name = "backup",
          .summary = "Copy a history, also while the daemon writes to it",
          .arguments = {RequiredPositional("target", "FOLDER", "A new or empty folder"),
                        kHistoryDirFlag,
                        {kConfigFlag.name, kConfigFlag.spelling, "FILE",
                         "Or a YAML file that names it"}},
          .run = CopyHistory};
}

}  // namespace hostgraph::cli
