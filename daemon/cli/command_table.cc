#include "daemon/cli/command_table.h"

namespace hostgraph::cli {

// Each is defined in its own file in commands/.
Command RunCommand();
Command ReplayCommand();
Command OpenCommand();
Command CheckConfigCommand();
Command BackupCommand();
Command RepairCommand();
QueryCommand TopCommand();
QueryCommand HostCommand();
QueryCommand PeersCommand();
QueryCommand EdgeCommand();
QueryCommand TraceCommand();
QueryCommand ReachCommand();
QueryCommand MatchCommand();
QueryCommand EventsCommand();
QueryCommand StatusCommand();
QueryCommand ExportCommand();

std::vector<QueryCommand> QueryCommands() {
  return {
      TopCommand(),   HostCommand(),  PeersCommand(),  EdgeCommand(),   TraceCommand(),
      ReachCommand(), MatchCommand(), EventsCommand(), StatusCommand(), ExportCommand(),
  };
}

const std::vector<Command>& AllCommands() {
  static const std::vector<Command> commands = [] {
    std::vector<Command> all{RunCommand(),         ReplayCommand(), OpenCommand(),
                             CheckConfigCommand(), BackupCommand(), RepairCommand()};
    for (const QueryCommand& query : QueryCommands()) all.push_back(ToCommand(query));
    return all;
  }();
  return commands;
}

}  // namespace hostgraph::cli
