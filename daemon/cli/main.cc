#include <exception>
#include <span>

#include "daemon/cli/command_line.h"
#include "daemon/cli/common/exit_status.h"

int main(int argc, char** argv) {
  try {
    return hostgraph::cli::RunCommandLine(std::span(argv, argc));
  } catch (const std::exception& error) {
    return hostgraph::cli::Complain(hostgraph::cli::kExitFailure, error.what());
  }
}
