#pragma once

#include <optional>
#include <string>

#include "core/model/time.h"
#include "daemon/storage/history/database.h"

namespace hostgraph {

// What the last commit left, kept outside RocksDB, which cannot tell that its own files were cut
// short. The file is written after the commit, so it may trail the database but never leads it.
struct ProgressFile {
  static constexpr const char* kName = "PROGRESS";

  // Nothing if the folder has none, or if it is damaged.
  static std::optional<ProgressFile> ReadIn(const std::string& folder);
  static bool ExistsIn(const std::string& folder);
  std::string Encode() const;

  uint64_t format_version = 0;
  Duration resolution{};
  Database::Position position;
  std::string progress;  // As Progress::Encode gives it.
};

}  // namespace hostgraph
