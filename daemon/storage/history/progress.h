#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/settings.h"
#include "core/model/bookmark.h"
#include "daemon/storage/history/journal.h"
#include "daemon/storage/history/retention_clock.h"

namespace hostgraph {

// How far a store has come. It is part of every commit. Methods throw StorageError.
struct Progress {
  static std::string Key();

  // The stored value also has a catalog's expired time, gaps and stream.
  static Progress Decode(std::string_view bytes, Catalog& catalog);
  std::string Encode(const Catalog& catalog) const;

  // The times by which the journal and the ledger expire. Neither is ahead of the wall clock.
  Time JournalTime(const Settings::History& limits) const;
  Time LedgerTime(const Settings::History& limits) const;

  void NoteLedgerGap(const Gap& gap);

  std::optional<Time> began{};      // The first tick ever.
  Time saved_until{};               // The end of the last whole tick.
  Time clock{};                     // No saved packet is later.
  Time watched_until{};             // The watches' events of earlier ticks are saved.
  TimeRange ledger_gaps = kNoTime;  // In this time, pairs may have gone unrecorded.
  bool stopped_cleanly = true;
  Shortfall ledger_gap_reason = Shortfall::kUnsaved;  // Of the latest.
  RetentionClock retention{};

  // These show whether anything is missing. In what 0.2.0 wrote they are all zero.
  uint64_t commits = 0;
  uint64_t records_ever = 0;
  uint64_t pairs = 0;
  SegmentTally tally{};

  Bookmarks bookmarks{};  // As the last whole tick that had any left them.
};

}  // namespace hostgraph
