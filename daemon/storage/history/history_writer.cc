#include "daemon/storage/history/history_writer.h"

#include <algorithm>

#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

// A record, its pair in the ledger, and their changes while they are merged.
constexpr size_t kMemoryPerRecord = 500;
constexpr size_t kDiskPerPair = 100;

}  // namespace

HistoryWriter::HistoryWriter(const Settings& settings, HistoryFolder folder, size_t memory_bytes,
                             HistoryObserver& observer, JournalExchange& exchange)
    : settings_(settings.history),
      folder_(std::move(folder)),
      observer_(observer),
      exchange_(exchange),
      database_options_{.path = HistoryFolder::DatabaseIn(folder_.path()),
                        .mode = folder_.is_new() ? Database::Mode::kCreate : Database::Mode::kWrite,
                        .memory_bytes = std::min(memory_bytes / 4, MiB(512)),
                        .max_bytes = settings_.max_size},
      database_(database_options_) {
  if (folder_.is_new()) {
    if (const auto labelled = folder_.Label(); !labelled) throw StorageError(labelled.error());
  }
  database_options_.mode = Database::Mode::kWrite;

  const auto stored = database_->TakeSnapshot();
  Catalog catalog{.resolution = settings.resolution, .stream = RandomSeed()};
  progress_ = Progress::Load(*stored, catalog);
  journal_.emplace(std::move(catalog), stored,
                   std::min(memory_bytes / 2 / kMemoryPerRecord, settings_.max_size / 256));
  observer_.OnOpened(*stored, /*after_crash=*/!progress_.stopped_cleanly);
  ledger_.emplace(Ledger::Options{.retention = settings_.contact_retention,
                                  .max_pairs = settings_.max_size / 4 / kDiskPerPair,
                                  .filter_bytes = memory_bytes / 4,
                                  .seed = RandomSeed()},
                  stored);
  ledger_->Note(journal_->unmerged(), [](const TimedRecord& /*reported_by_the_last_run*/) {});
  stored_catalog_ = journal_->catalog();
  stored_catalog_.saved_until = progress_.saved_until;
  Publish();
}

void HistoryWriter::Add(const SealedTick& tick) {
  const Duration resolution = journal_->catalog().resolution;
  NoteGaps(tick.gaps);
  if (!progress_.began && tick.records.empty()) return;
  progress_.began = std::min(progress_.began.value_or(tick.start), tick.start);
  progress_.stopped_cleanly = false;
  // The tick counts as saved only once all of it is in. The clock moves past it at once, so that a
  // later replay cannot add the saved part again.
  progress_.saved_until = tick.start;
  progress_.clock = tick.start + resolution - Duration(1);

  for (std::span<const TickRecord> rest = tick.records; !rest.empty();) {
    const size_t taken = journal_->Append(tick.start, rest);
    rest = rest.subspan(taken);
    const uint64_t skipped = ledger_->counters().skipped_records;
    ledger_->Note(journal_->unmerged().last(taken),
                  [&](const TimedRecord& timed) { observer_.OnNewEdge(timed, *progress_.began); });
    if (ledger_->counters().skipped_records > skipped) {
      NoteLedgerGap({.range = {.from = tick.start, .to = tick.start + resolution}});
    }
    if (rest.empty()) break;
    Merge();
    ApplyRetention();
  }
  if (tick.kind == SealedTick::Kind::kWhole) progress_.saved_until += resolution;
}

void HistoryWriter::NoteGaps(const GapList& gaps) {
  if (gaps.empty()) return;
  for (const Gap& gap : gaps.list()) {
    journal_->NoteGap(gap);
    // Traffic that was only moved has still brought its pairs.
    if (gap.reason != Shortfall::kMoved && !gap.IsBeforeFirstCapture()) NoteLedgerGap(gap);
  }
  if (database_) Publish();
}

void HistoryWriter::NoteLedgerGap(const Gap& gap) {
  progress_.ledger_gaps = progress_.ledger_gaps.Hull(gap.range);
  progress_.ledger_gap_reason = gap.reason;
}

void HistoryWriter::Save() {
  // Only merged segments expire, so none may stay open for long.
  const auto unmerged = journal_->unmerged();
  const bool is_old =
      !unmerged.empty() && unmerged.front().tick < progress_.clock - (settings_.retention / 8);
  if (is_old || journal_->is_due_for_merging()) {
    Merge();
  } else {
    journal_->Save(changes_);
    Commit();
  }
  ApplyRetention();
}

void HistoryWriter::Finish(std::optional<Time> clock) {
  if (clock) progress_.clock = std::min(progress_.clock, *clock);
  progress_.stopped_cleanly = true;
  Merge();
  ApplyRetention();
}

void HistoryWriter::Recover() {
  // While the disk takes nothing, the open database can at least be read.
  if (!folder_.CanWrite(MiB(1))) throw StorageError("the disk takes no more data");
  CloseDatabase();
  database_.emplace(database_options_);
  Commit();
}

size_t HistoryWriter::MemoryBytes() const {
  return (database_ ? database_->MemoryBytes() : 0) + ledger_->MemoryBytes() +
         journal_->unmerged().size_bytes();
}

void HistoryWriter::Merge() {
  journal_->Merge(changes_);
  ledger_->Store(changes_);
  is_merging_ = true;
  Commit();
}

void HistoryWriter::Commit() {
  progress_.watched_until = std::max(progress_.watched_until, observer_.OnCommit(changes_));
  progress_.Store(journal_->catalog(), changes_);
  if (const auto upgraded = folder_.UpgradeLabel(); !upgraded) throw StorageError(upgraded.error());
  database_->Commit(changes_);
  changes_ = {};
  if (is_merging_) ledger_->NoteCommitted(database_->TakeSnapshot());
  is_merging_ = false;
  ledger_->SetSnapshot(database_->TakeSnapshot());
  stored_catalog_ = journal_->catalog();
  stored_catalog_.saved_until = progress_.saved_until;
  Publish();
}

void HistoryWriter::Publish() {
  stored_catalog_.gaps = journal_->catalog().gaps;
  exchange_.snapshot.Set(
      std::make_shared<const JournalSnapshot>(stored_catalog_, database_->TakeSnapshot()));
}

void HistoryWriter::ApplyRetention() {
  if (!progress_.began) return;
  // A tenth is left for what compaction writes before it deletes.
  const size_t allowed = settings_.max_size / 10 * 9;
  const size_t used = folder_.DiskBytes();
  if (const auto limit = journal_->Expire(
          std::min(progress_.clock - settings_.retention, exchange_.keep_from.load()),
          used - std::min(used, allowed), changes_)) {
    Commit();
    database_->Flush();
    database_->Reclaim(Table::kJournal, Segment::KeyOf(0), Segment::KeyOf(*limit));
  }
  if (progress_.clock >= next_sweep_ &&
      *progress_.began < progress_.clock - settings_.contact_retention &&
      ledger_->EraseExpired(progress_.clock, *database_)) {
    next_sweep_ = progress_.clock + (settings_.contact_retention / 100);
  }
}

void HistoryWriter::CloseDatabase() {
  exchange_.snapshot.Set(nullptr);
  if (ledger_) ledger_->SetSnapshot(nullptr);
  database_.reset();
}

}  // namespace hostgraph
