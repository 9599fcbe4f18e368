#pragma once

#include <memory>
#include <string>

#include "daemon/storage/history/database.h"
#include "daemon/storage/history/progress.h"
#include "daemon/storage/history/stop_check.h"

namespace hostgraph {

// A store that is open for reading, and that lacks nothing but perhaps the end of its log. Opening
// one for writing deletes each file that its MANIFEST does not name, so this has to come first.
struct CheckedStore {
  // Changes nothing in `folder`. Throws Interrupted, and StorageError for any other damage.
  static CheckedStore Open(const std::string& folder, Database::Options options,
                           Duration resolution, const StopCheck& must_stop);

  std::unique_ptr<Database> database{};
  Progress progress{};
  Catalog catalog{};  // Without its segments.
  bool has_torn_log = false;
  TimeRange lost = kNoTime;  // With the log's end. The catalog and the progress have it as a gap.
};

}  // namespace hostgraph
