#pragma once

#include <optional>

#include "daemon/storage/graph_store.h"
#include "daemon/storage/history/progress.h"
#include "daemon/storage/history/stop_check.h"

namespace hostgraph {

// Feeds a fresh graph as much of the journal as its tiers reach back. If the epochs before the
// window's have over `many_records`, it leaves their summaries out, and returns them for
// RestoreEarlier. Throws StorageError and Interrupted.
std::optional<GraphStore::EarlierSummaries> Restore(const JournalSnapshot& journal,
                                                    const Progress& progress,
                                                    const Settings& settings, size_t many_records,
                                                    GraphStore& graph, const StopCheck& must_stop);

// May run while the graph is in use. What it cannot read becomes a gap in the summaries.
void RestoreEarlier(const JournalSnapshot& journal, Duration epoch,
                    GraphStore::EarlierSummaries earlier, GraphStore& graph,
                    const StopCheck& must_stop);

}  // namespace hostgraph
