#include "daemon/storage/history/checked_store.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <vector>

#include "daemon/storage/history/database_files.h"
#include "daemon/storage/history/folder.h"
#include "daemon/storage/history/progress_file.h"
#include "daemon/storage/history/write_ahead_log.h"
#include "daemon/system/log.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

constexpr size_t kSegmentsPerStopCheck = 64;

void CheckFilesReach(const std::string& path, const DatabaseFiles& files,
                     Database::Position reached) {
  const std::string manifest = CurrentManifest(path);
  if (manifest.empty()) throw StorageError("db/CURRENT is missing, unreadable or damaged");
  std::error_code error;
  const uint64_t bytes = std::filesystem::file_size(path + '/' + manifest, error);
  if (error) throw StorageError(fmt::format("db/{}: {}", manifest, error.message()));
  const uint64_t number = DatabaseFiles::NumberOf(manifest).value_or(0);
  if (number < reached.manifest)
    throw StorageError(fmt::format("db/CURRENT names {}, which is out of date", manifest));
  if (number == reached.manifest && bytes < reached.manifest_bytes) {
    throw StorageError(fmt::format("db/{} is cut short: it has {} of {} bytes", manifest, bytes,
                                   reached.manifest_bytes));
  }
  if (files.logs.empty() || files.logs.rbegin()->first < reached.log)
    throw StorageError("its write-ahead log, the newest db/*.log, is missing");
}

void OpenUpToATornEnd(Database::Options options, const DatabaseFiles& files, CheckedStore& store) {
  options.mode = Database::Mode::kRead;
  try {
    store.database = std::make_unique<Database>(options);
    return;
  } catch (const StorageError&) {
    LogReader reader;
    for (const auto& [number, name] : files.logs)
      reader.Read(options.path + '/' + name, [](std::string_view /*record*/) {});
    if (reader.damage() == LogDamage::kNone) throw;
    if (reader.damage() == LogDamage::kInside)
      throw StorageError("its write-ahead log is unreadable, or damaged before its last record");
  }
  store.has_torn_log = options.skips_torn_record = true;
  store.database = std::make_unique<Database>(options);
}

// For a store without a tally. Segments are numbered without holes, and a merged one stands for
// those from its generation on.
bool HasEveryNumber(const std::vector<Segment>& segments, const CheckedStore& store) {
  if (segments.empty()) return !store.progress.began || !store.catalog.expired.empty();
  std::optional<uint64_t> next;
  if (store.catalog.expired.empty()) next = 1;
  for (const Segment& segment : segments) {
    const uint64_t first = segment.is_merged ? segment.generation : segment.number;
    if (first != 0 && first != next.value_or(first)) return false;
    next = segment.number + 1;
  }
  return store.progress.began.has_value();
}

// With a file gone from the MANIFEST, RocksDB opens without complaint, and only lacks keys.
void CheckSegments(const std::vector<Segment>& segments, const CheckedStore& store,
                   const Snapshot& stored, const StopCheck& must_stop) {
  const SegmentTally tally = SegmentTally::Of(segments);
  const auto journal = stored.Open(Table::kJournal);
  if (!(store.progress.commits > 0 ? tally == store.progress.tally
                                   : HasEveryNumber(segments, store)) ||
      journal->Seek(Segment::KeyOf(tally.newest_number + 1))) {
    throw StorageError("its list of segments has lost some, as when the MANIFEST is cut short");
  }
  for (size_t i = 0; i < segments.size(); ++i) {
    if (i % kSegmentsPerStopCheck == 0) ContinueLoading(must_stop);
    const std::string prefix = Segment::KeyOf(segments[i].number);
    if (journal->Seek(prefix) && journal->key().starts_with(prefix)) continue;
    throw StorageError(fmt::format("the traffic from {} to {} is gone from its journal",
                                   FormatTime(segments[i].range.from),
                                   FormatTime(segments[i].range.to)));
  }
}

// A crash leaves table files that the MANIFEST does not name, but none with anything new in it.
void CheckUnlistedTables(const std::string& path, DatabaseFiles files, const Database& database,
                         uint64_t newest_segment) {
  for (const uint64_t number : database.TableNumbers()) files.tables.erase(number);
  const std::string beyond = Segment::KeyOf(newest_segment + 1);
  for (const auto& [number, name] : files.tables) {
    bool has_news = false;
    ReadTableFile(fmt::format("{}/{}", path, name),
                  [&](Table table, std::string_view key, auto /*value*/) {
                    has_news = has_news || (table == Table::kJournal && key >= beyond);
                  });
    if (has_news)
      throw StorageError(fmt::format("db/{} has traffic that the MANIFEST does not list", name));
  }
}

// Carries on from where the progress file says that the store was, with a gap for what is gone.
void CatchUp(const ProgressFile& file, CheckedStore& store) {
  Catalog catalog{.resolution = store.catalog.resolution};
  Progress reached = Progress::Decode(file.progress, catalog);
  const Progress& found = store.progress;
  if (reached.commits <= found.commits) return;
  if (reached.began && reached.records_ever != found.records_ever) {
    const auto tick_at = [&](Time time) {
      const Time start = Floor(time, catalog.resolution);
      return TimeRange{.from = start, .to = start + catalog.resolution};
    };
    store.lost = tick_at(found.began ? found.clock : *reached.began).Hull(tick_at(reached.clock));
  }
  reached.watched_until = found.watched_until;
  reached.bookmarks = found.bookmarks;  // So the rows that were lost are read again.
  reached.stopped_cleanly = false;
  store.progress = std::move(reached);
  store.catalog = std::move(catalog);
}

// Without a progress file, nothing says whether a torn record was ever whole, nor how far it
// reached. 0.2.0 made a commit in every run, and a progress file comes only after one. So a store
// that has either mark, but no commit, has lost its log.
TimeRange GuessLostTime(const std::string& folder, const CheckedStore& store, bool has_progress) {
  const Duration resolution = store.catalog.resolution;
  const auto format = HistoryFolder::Inspect(folder);
  const bool had_commit = (format && format->version == 1) || ProgressFile::ExistsIn(folder);
  if (!store.has_torn_log && (has_progress || !had_commit)) return kNoTime;
  if (!store.progress.began) return {.from = kEarliestTime, .to = Floor(WallClock(), resolution)};
  return {.from = Floor(store.progress.clock, resolution),
          .to = store.progress.saved_until + resolution};
}

}  // namespace

CheckedStore CheckedStore::Open(const std::string& folder, Database::Options options,
                                Duration resolution, const StopCheck& must_stop) {
  const std::string path = options.path = HistoryFolder::DatabaseIn(folder);
  const std::optional<ProgressFile> file = ProgressFile::ReadIn(folder);
  const DatabaseFiles files = DatabaseFiles::In(path);
  CheckFilesReach(path, files, file ? file->position : Database::Position());

  CheckedStore store{.catalog = {.resolution = resolution, .stream = RandomSeed()}};
  OpenUpToATornEnd(std::move(options), files, store);
  const auto stored = store.database->TakeSnapshot();
  const auto bytes = stored->Get(Table::kState, Progress::Key());
  if (bytes) store.progress = Progress::Decode(*bytes, store.catalog);
  const std::vector<Segment> segments = ListSegments(*stored);
  CheckSegments(segments, store, *stored, must_stop);
  if (!segments.empty() || store.catalog.expired.empty())
    CheckUnlistedTables(path, files, *store.database, SegmentTally::Of(segments).newest_number);

  if (file) {
    CatchUp(*file, store);
  } else {
    if (ProgressFile::ExistsIn(folder)) {
      Log(LogLevel::kWarning,
          "the history's {} file is damaged or unreadable, so a loss of its newest traffic may go "
          "unnoticed",
          ProgressFile::kName);
    }
    store.lost = GuessLostTime(folder, store, /*has_progress=*/bytes.has_value());
  }
  const Gap gap{.range = store.lost, .reason = Shortfall::kDamaged};
  store.catalog.gaps.Add(gap);
  store.progress.NoteLedgerGap(gap);
  return store;
}

}  // namespace hostgraph
