#pragma once

#include <span>
#include <tl/expected.hpp>

#include "daemon/cli/common/command.h"

namespace hostgraph::cli {

struct ParsedCommandLine {
  const Command* command;  // Points into AllCommands().
  ArgumentValues values;
};

// If there is nothing to run, it prints the help, the version or the usage error, and returns the
// exit status as its error.
tl::expected<ParsedCommandLine, int> ParseCommandLine(std::span<const char* const> arguments);

// Returns the exit status.
int RunCommandLine(std::span<const char* const> arguments);

}  // namespace hostgraph::cli
