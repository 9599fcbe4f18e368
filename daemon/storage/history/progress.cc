#include "daemon/storage/history/progress.h"

#include <algorithm>

#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/stored_bookmarks.h"
#include "daemon/system/machine.h"

namespace hostgraph {

std::string Progress::Key() { return KeyOf(KeyKind::kProgress).bytes(); }

Progress Progress::Decode(std::string_view bytes, Catalog& catalog) {
  Decoder value(bytes);
  const bool has_begun = value.Byte() != 0;
  const Time first_tick = value.Instant();
  Progress progress{.began = has_begun ? std::optional(first_tick) : std::nullopt,
                    .saved_until = value.Instant(),
                    .clock = value.Instant(),
                    .watched_until = value.Instant(),
                    .ledger_gaps = value.Range(),
                    .stopped_cleanly = value.Byte() != 0};
  progress.retention = RetentionClock(progress.clock);
  catalog.expired = value.Range();
  // Format 1 has only these gaps, which have no reason.
  for (uint64_t left = value.Varint(); left > 0; --left) catalog.gaps.Add({.range = value.Range()});
  if (!value.done()) {
    catalog.stream = value.Varint();
  } else if (has_begun) {
    catalog.stream = first_tick.time_since_epoch().count();
  }
  if (value.done()) return progress;
  progress.ledger_gap_reason = static_cast<Shortfall>(value.Byte());
  for (uint64_t left = value.Varint(); left > 0; --left)
    catalog.gaps.Add({.range = value.Range(), .reason = static_cast<Shortfall>(value.Byte())});
  if (value.done()) return progress;
  progress.retention = RetentionClock::Decode(value);
  progress.commits = value.Varint();
  progress.records_ever = value.Varint();
  progress.pairs = value.Varint();
  progress.tally = {
      .segments = value.Varint(), .records = value.Varint(), .newest_number = value.Varint()};
  if (!value.done()) progress.bookmarks = DecodeBookmarks(value);
  return progress;
}

std::string Progress::Encode(const Catalog& catalog) const {
  Encoder value;
  value.Byte(began ? 1 : 0).Instant(began.value_or(Time())).Instant(saved_until);
  value.Instant(clock).Instant(watched_until).Range(ledger_gaps).Byte(stopped_cleanly ? 1 : 0);
  value.Range(catalog.expired).Varint(0).Varint(catalog.stream);
  value.Byte(static_cast<uint8_t>(ledger_gap_reason)).Varint(catalog.gaps.list().size());
  for (const Gap& gap : catalog.gaps.list())
    value.Range(gap.range).Byte(static_cast<uint8_t>(gap.reason));
  retention.Encode(value);
  value.Varint(commits).Varint(records_ever).Varint(pairs);
  value.Varint(tally.segments).Varint(tally.records).Varint(tally.newest_number);
  if (!bookmarks.empty()) EncodeBookmarks(bookmarks, value);
  return value.bytes();
}

Time Progress::JournalTime(const Settings::History& limits) const {
  return retention.Now(limits.retention, std::min(clock, WallClock()));
}

Time Progress::LedgerTime(const Settings::History& limits) const {
  return retention.Now(std::min(limits.retention, limits.contact_retention),
                       std::min(clock, WallClock()));
}

void Progress::NoteLedgerGap(const Gap& gap) {
  if (gap.range.empty()) return;
  ledger_gaps = ledger_gaps.Hull(gap.range);
  ledger_gap_reason = gap.reason;
}

}  // namespace hostgraph
