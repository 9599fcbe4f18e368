#pragma once

#include "daemon/storage/graph_store.h"
#include "daemon/storage/history/progress.h"
#include "daemon/storage/history/stop_check.h"

namespace hostgraph {

// Feeds a fresh graph as much of the journal as its tiers reach back. Throws StorageError and
// Interrupted.
void Restore(const JournalSnapshot& journal, const Progress& progress, const Settings& settings,
             GraphStore& graph, const StopCheck& must_stop);

}  // namespace hostgraph
