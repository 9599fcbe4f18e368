#include "daemon/storage/history/repair.h"

#include <fmt/format.h>

#include "core/model/text.h"
#include "daemon/cli/common/command.h"
#include "daemon/cli/common/exit_status.h"

namespace hostgraph::cli {
namespace {

void PrintRepairReport(const RepairReport& report, const std::string& target) {
  for (const std::string& name : report.damaged_files)
    fmt::print("Could not read all of db/{}\n", Printable(name));
  fmt::print("Saved {} records and {} pairs of hosts in {}\n", report.records, report.pairs,
             Printable(target));
  if (!report.held.empty())
    fmt::print("It holds {} to {}\n", FormatTime(report.held.from), FormatTime(report.held.to));
  for (const Gap& gap : report.gaps.list())
    fmt::print("Marked as a gap: {} to {}\n", FormatTime(gap.range.from), FormatTime(gap.range.to));
  if (report.gaps.empty()) fmt::print("No traffic was found to be missing\n");
  if (report.may_lack_contacts) fmt::print("Contacts may be missing, and their answers say so\n");
}

int RepairIntoNewFolder(ArgumentValues values) {
  const std::string target = values.Take("target").value_or("");
  const auto report = RepairHistory(values.Take("folder").value_or(""), target);
  if (!report) return Complain(kExitFailure, report.error());
  PrintRepairReport(*report, target);
  return kExitSuccess;
}

}  // namespace

Command RepairCommand() {
  return {
      .name = "repair",
      .summary = "Save what is left of a damaged history in a new folder",
      .examples = {"repair /var/lib/hostgraph /var/tmp/repaired"},
      .arguments = {RequiredPositional("folder", "FOLDER", "The damaged history; it is only read"),
                    RequiredPositional("target", "TARGET", "A new or empty folder")},
      .run = RepairIntoNewFolder};
}

}  // namespace hostgraph::cli
