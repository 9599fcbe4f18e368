#include "daemon/storage/history/salvage.h"

#include <fmt/format.h>

#include <map>
#include <tuple>
#include <utility>

#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/database_files.h"
#include "daemon/storage/history/folder.h"
#include "daemon/storage/history/ledger.h"
#include "daemon/storage/history/progress_file.h"
#include "daemon/storage/history/write_ahead_log.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

constexpr size_t kBytesPerCommit = MiB(8);

// A table file does not say whether another has a newer value for a key. Blocks, segments and names
// are written once, and pairs and progress show their age themselves. Of any other key, such as
// those of events, the value that is taken last stays.
class EntryCollector {
 public:
  EntryCollector(Salvage& salvage, Database& target)
      : salvage_(salvage), target_(target), stored_(target.TakeSnapshot()) {}

  void Take(Table table, std::string_view key, std::optional<std::string_view> value) {
    if (key.empty()) return;
    if (!value) {
      changes_.Erase(table, key);
    } else if (table == Table::kState) {
      TakeState(key, *value);
    } else if (key.size() == sizeof(uint64_t)) {
      TakeSegment(key, *value);
    } else {
      changes_.Put(table, key, *value);
    }
    bytes_ += key.size() + value.value_or("").size() + (2 * sizeof(std::string));
    if (bytes_ >= kBytesPerCommit) Commit();
  }

  void TakeProgress(std::string_view value) {
    Catalog catalog{.resolution = salvage_.catalog.resolution, .stream = salvage_.catalog.stream};
    const Progress progress = Progress::Decode(value, catalog);
    const auto age = [](const Progress& of) { return std::tie(of.commits, of.saved_until); };
    if (salvage_.progress && age(progress) < age(*salvage_.progress)) return;
    salvage_.progress = progress;
    salvage_.catalog = std::move(catalog);
  }

  void Commit() {
    target_.Commit(std::exchange(changes_, {}));
    stored_ = target_.TakeSnapshot();
    bytes_ = 0;
  }

 private:
  void TakeState(std::string_view key, std::string_view value) {
    const auto kind = static_cast<KeyKind>(key.front());
    if (kind == KeyKind::kSegment) {
      TakeSegment(key.substr(1), value);
    } else if (kind == KeyKind::kProgress) {
      TakeProgress(value);
    } else if (kind == KeyKind::kPair) {
      Ledger::AddSalvaged(key, value, *stored_, changes_);
    } else {
      changes_.Put(Table::kState, key, value);
    }
  }

  void TakeSegment(std::string_view number, std::string_view description) {
    const Segment segment = Segment::FromDescription(Decoder(number).Fixed(), description);
    salvage_.segments[segment.number] = segment;
  }

  Salvage& salvage_;
  Database& target_;
  std::shared_ptr<const Snapshot> stored_;
  Changes changes_;
  size_t bytes_ = 0;
};

}  // namespace

Salvage Salvage::Collect(const std::string& folder, Duration resolution, Database& target) {
  Salvage salvage{.catalog = {.resolution = resolution, .stream = RandomSeed()}};
  EntryCollector collector(salvage, target);
  const auto take = [&](Table table, std::string_view key, std::optional<std::string_view> value) {
    collector.Take(table, key, value);
  };
  const std::string path = HistoryFolder::DatabaseIn(folder);
  const DatabaseFiles files = DatabaseFiles::In(path);
  std::multimap<uint64_t, std::string> oldest_first;
  for (const auto& [number, name] : files.tables)
    oldest_first.emplace(OldestWriteIn(fmt::format("{}/{}", path, name)), name);
  for (const auto& [written, name] : oldest_first) {
    if (!ReadTableFile(fmt::format("{}/{}", path, name), take))
      salvage.damaged_files.push_back(name);
    collector.Commit();
  }
  for (const auto& [number, name] : files.logs) {
    LogReader reader;
    bool is_whole = true;
    reader.Read(fmt::format("{}/{}", path, name), [&](std::string_view record) {
      is_whole = ReadLogRecord(record, take) && is_whole;
    });
    if (!is_whole || reader.damage() != LogDamage::kNone) salvage.damaged_files.push_back(name);
    collector.Commit();
  }
  salvage.lacks_log = files.logs.empty();
  if (const auto file = ProgressFile::ReadIn(folder)) {
    collector.TakeProgress(file->progress);
    salvage.is_progress_final = true;
  }
  return salvage;
}

}  // namespace hostgraph
