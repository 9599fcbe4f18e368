#pragma once

#include <optional>

#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/journal.h"

namespace hostgraph {

// How far a store has come. It is part of every commit.
struct Progress {
  static Progress Load(const Snapshot& stored, Catalog& catalog) {
    const auto bytes = stored.Get(Table::kState, KeyOf(KeyKind::kProgress).bytes());
    if (!bytes) return {};
    Decoder value(*bytes);
    const bool has_begun = value.Byte() != 0;
    const Time first_tick = value.Instant();
    Progress progress{.began = has_begun ? std::optional(first_tick) : std::nullopt,
                      .saved_until = value.Instant(),
                      .clock = value.Instant(),
                      .watched_until = value.Instant(),
                      .ledger_gaps = value.Range(),
                      .stopped_cleanly = value.Byte() != 0};
    catalog.expired = value.Range();
    // Format 1 has only these gaps, which have no reason.
    for (uint64_t left = value.Varint(); left > 0; --left)
      catalog.gaps.Add({.range = value.Range()});
    if (!value.done()) {
      catalog.stream = value.Varint();
    } else if (has_begun) {
      catalog.stream = first_tick.time_since_epoch().count();
    }
    if (value.done()) return progress;
    progress.ledger_gap_reason = static_cast<Shortfall>(value.Byte());
    for (uint64_t left = value.Varint(); left > 0; --left)
      catalog.gaps.Add({.range = value.Range(), .reason = static_cast<Shortfall>(value.Byte())});
    return progress;
  }

  void Store(const Catalog& catalog, Changes& changes) const {
    Encoder value;
    value.Byte(began ? 1 : 0).Instant(began.value_or(Time())).Instant(saved_until);
    value.Instant(clock).Instant(watched_until).Range(ledger_gaps).Byte(stopped_cleanly ? 1 : 0);
    value.Range(catalog.expired).Varint(0).Varint(catalog.stream);
    value.Byte(static_cast<uint8_t>(ledger_gap_reason)).Varint(catalog.gaps.list().size());
    for (const Gap& gap : catalog.gaps.list())
      value.Range(gap.range).Byte(static_cast<uint8_t>(gap.reason));
    changes.Put(Table::kState, KeyOf(KeyKind::kProgress).bytes(), value.bytes());
  }

  std::optional<Time> began{};      // The first tick ever.
  Time saved_until{};               // The end of the last whole tick.
  Time clock{};                     // No saved packet is later.
  Time watched_until{};             // The watches' events of earlier ticks are saved.
  TimeRange ledger_gaps = kNoTime;  // In this time, pairs may have gone unrecorded.
  bool stopped_cleanly = true;
  Shortfall ledger_gap_reason = Shortfall::kUnsaved;  // Of the latest.
};

}  // namespace hostgraph
