#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/storage/history/database.h"
#include "daemon/storage/history/progress.h"

namespace hostgraph {

// What the files of a damaged store still hold, found without its MANIFEST.
struct Salvage {
  // Copies the journal's blocks, the ledger, the events and the names from the store in `folder` to
  // `target`. Throws StorageError if that cannot be written.
  static Salvage Collect(const std::string& folder, Duration resolution, Database& target);

  std::map<uint64_t, Segment> segments{};  // By number. Some may have been merged, or expired.
  std::optional<Progress> progress{};      // The latest that was found.
  Catalog catalog{};                       // What was stored with it.
  bool is_progress_final = false;          // It is known to be that of the last commit.
  bool lacks_log = false;
  std::vector<std::string> damaged_files{};
};

}  // namespace hostgraph
