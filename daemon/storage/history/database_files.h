#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/storage/history/database.h"

// A database's files one by one, without opening it. Nothing here changes a file.
namespace hostgraph {

// The names of the files of each kind, by their number.
struct DatabaseFiles {
  // Throws StorageError.
  static DatabaseFiles In(const std::string& path);

  // The number in a name such as "000012.sst" or "MANIFEST-000005".
  static std::optional<uint64_t> NumberOf(std::string_view name);

  std::map<uint64_t, std::string> tables;
  std::map<uint64_t, std::string> logs;
};

// The name that the file CURRENT gives; empty if it gives none.
std::string CurrentManifest(const std::string& path);

// In Unix seconds, when the oldest data in a table file was first written; zero if it cannot be
// read.
uint64_t OldestWriteIn(const std::string& path);

// A key that was erased has no value.
using EntryVisitor =
    absl::FunctionRef<void(Table, std::string_view key, std::optional<std::string_view> value)>;

// Visits all that can be read of a table file, and returns whether that is all of it. Erased keys
// are left out, and some keys may come twice.
bool ReadTableFile(const std::string& path, EntryVisitor visit);

// Visits the changes in one record of a write-ahead log, except erased ranges. Returns whether it
// could read them all.
bool ReadLogRecord(std::string_view record, EntryVisitor visit);

}  // namespace hostgraph
