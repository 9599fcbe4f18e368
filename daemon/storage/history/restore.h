#pragma once

#include "daemon/storage/graph_store.h"
#include "daemon/storage/history/progress.h"

namespace hostgraph {

// Feeds a fresh graph as much of the journal as its tiers reach back. Throws StorageError.
void Restore(const JournalSnapshot& journal, const Progress& progress, const Settings& settings,
             GraphStore& graph);

}  // namespace hostgraph
