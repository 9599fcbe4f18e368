#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "config/settings.h"
#include "daemon/history/event_store.h"
#include "daemon/history/folder.h"
#include "daemon/history/ledger.h"
#include "daemon/history/progress.h"
#include "daemon/store/alerts.h"
#include "daemon/system/guarded.h"

namespace hostgraph {

// Keeps the journal, the ledger and the events in step on disk. For one thread, except where noted.
// After a StorageError, nothing but Recover and NoteGap may be called until Recover succeeds.
class HistoryWriter {
 public:
  // Loads the store, and gives `alerts` its events back.
  HistoryWriter(const Settings& settings, HistoryFolder folder, size_t memory_bytes,
                Alerts& alerts);
  HistoryWriter(const HistoryWriter&) = delete;
  HistoryWriter& operator=(const HistoryWriter&) = delete;
  ~HistoryWriter() { CloseDatabase(); }

  void Add(const SealedTick& tick);
  void NoteGap(TimeRange gap);

  // Makes all that was added survive a power cut, and applies retention.
  void Save();

  // For the end of a replay or of the process. No packet was later than `clock`.
  void Finish(std::optional<Time> clock);

  // Opens the database afresh, because after a full disk RocksDB may resume and still fail.
  void Recover();

  const Progress& progress() const { return progress_; }
  size_t MemoryBytes() const;
  size_t DiskBytes() const { return folder_.DiskBytes(); }

  // For any thread. The snapshot is null while the database is closed.
  std::shared_ptr<const JournalSnapshot> snapshot() const { return published_.Get(); }
  // Ticks from `time` on outlast history.retention, though not history.max_size.
  void KeepFrom(Time time) { kept_from_ = time; }
  const Ledger& ledger() const { return *ledger_; }

 private:
  void RaiseFirstContact(const TimedRecord& timed);
  void Merge();
  void Commit();
  void Publish();
  void ApplyRetention();
  void CloseDatabase();

  Settings::History settings_;
  Settings::FirstContact first_contact_;
  HistoryFolder folder_;
  Alerts& alerts_;
  Database::Options database_options_;
  std::optional<Database> database_;
  Progress progress_;
  std::optional<Journal> journal_;
  Catalog stored_catalog_;  // Behind the journal's while a commit has not succeeded.
  std::optional<EventStore> events_;
  std::optional<Ledger> ledger_;
  Event contact_;            // Reused for each.
  Changes changes_;          // Kept after a failed commit, to be tried again.
  bool is_merging_ = false;  // `changes_` has the ledger's.
  std::atomic<Time> kept_from_{Time::max()};
  Time next_sweep_ = Time::min();
  Guarded<std::shared_ptr<const JournalSnapshot>> published_;
};

}  // namespace hostgraph
