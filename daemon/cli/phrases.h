#pragma once

#include "daemon/cli/query_commands.h"

// Each turns the arguments of one command into its request.
namespace hostgraph {

Result<Inquiry> PhraseTop(QueryCommand::Values values);
Result<Inquiry> PhraseHost(QueryCommand::Values values);
Result<Inquiry> PhrasePeers(QueryCommand::Values values);
Result<Inquiry> PhraseEdge(QueryCommand::Values values);
Result<Inquiry> PhraseReach(QueryCommand::Values values);
Result<Inquiry> PhraseMatch(QueryCommand::Values values);
Result<Inquiry> PhraseEvents(QueryCommand::Values values);
Result<Inquiry> PhraseStatus(QueryCommand::Values values);
Result<Inquiry> PhraseExport(QueryCommand::Values values);

}  // namespace hostgraph
