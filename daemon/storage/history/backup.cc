#include "daemon/storage/history/backup.h"

#include <filesystem>

#include "config/settings.h"
#include "config/small_file.h"
#include "core/model/text.h"
#include "core/query/record_source.h"
#include "daemon/storage/history/database.h"
#include "daemon/storage/history/folder.h"

namespace hostgraph {
namespace {

constexpr int kTries = 50;
constexpr size_t kBytesPerCommit = MiB(8);

// Changes whenever RocksDB adds or removes a file.
std::string ManifestState(const std::string& database) {
  const std::string name(Trim(ReadSmallFile(database + "/CURRENT", 256).value_or("")));
  std::error_code ignored;
  return fmt::format("{} {}", name, std::filesystem::file_size(database + '/' + name, ignored));
}

// A reader that opens while the writer turns a log into a file could miss that log's data.
std::unique_ptr<Database> OpenSteady(const std::string& path) {
  for (int attempt = 0; attempt < kTries; ++attempt) {
    const std::string before = ManifestState(path);
    try {
      auto database = std::make_unique<Database>(
          Database::Options{.path = path, .mode = Database::Mode::kRead});
      if (ManifestState(path) == before) return database;
    } catch (const StorageError&) {
      if (ManifestState(path) == before) throw;
    }
  }
  throw StorageError("it changes too fast to be opened; try again");
}

void Copy(const Snapshot& from, Database& to) {
  for (const Table table : {Table::kJournal, Table::kState}) {
    Changes changes;
    size_t bytes = 0;
    const auto cursor = from.Open(table);
    cursor->ForEachWithPrefix("", [&](std::string_view key, std::string_view value) {
      changes.Put(table, key, value);
      bytes += key.size() + value.size() + sizeof(std::string);
      if (bytes < kBytesPerCommit) return;
      to.Commit(std::exchange(changes, {}));
      bytes = 0;
    });
    to.Commit(changes);
  }
  to.Flush();
}

}  // namespace

Result<> BackUpHistory(const std::string& source, const std::string& target) {
  const auto format = HistoryFolder::Inspect(source);
  if (!format) return Fail("cannot back up {}: {}", Printable(source), format.error());
  std::error_code ignored;
  if (std::filesystem::exists(target, ignored) && !std::filesystem::is_empty(target, ignored)) {
    return Fail("{} is not empty; name a new folder", Printable(target));
  }
  auto folder = HistoryFolder::Claim(target, format->resolution);
  if (!folder) return Fail("cannot write a backup to {}: {}", Printable(target), folder.error());
  try {
    const auto original = OpenSteady(HistoryFolder::DatabaseIn(source));
    Database copy({.path = HistoryFolder::DatabaseIn(target), .mode = Database::Mode::kCreate});
    Copy(*original->TakeSnapshot(), copy);
  } catch (const StorageError& error) {
    std::filesystem::remove_all(HistoryFolder::DatabaseIn(target), ignored);
    return Fail("cannot back up {} to {}: {}", Printable(source), Printable(target),
                Printable(error.what()));
  }
  return folder->Label();
}

}  // namespace hostgraph
