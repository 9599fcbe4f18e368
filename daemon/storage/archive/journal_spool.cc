#include "daemon/storage/archive/journal_spool.h"

#include <algorithm>

namespace hostgraph {

// Nothing changes here until the batch is whole, as the journal or the archive may fail.
std::optional<Spool::Batch> JournalSpool::Take(size_t wanted_rows, MarkFinder find_mark) {
  auto journal = journal_.Open();
  if (!position_ && journal->RecordsAtMost({}) + journal->catalog().expired_records == 0)
    return std::nullopt;
  Batch batch{.stream = at_start_.stream};
  Position position = position_.value_or(Position());
  if (!position_) {
    // The archive may be slow to answer, and a snapshot would keep the database from being
    // reopened.
    journal.reset();
    const std::optional<Mark> mark = find_mark(batch.stream);
    journal = journal_.Open();
    position = Resume(mark);
    const TimeRange missed =
        at_start_.expired.Intersect({.from = mark ? mark->until : Time::max()});
    if (!missed.empty()) batch.lost.push_back(missed);
    if (!mark) batch.expired = at_start_.expired;
  }
  const Catalog& catalog = journal->catalog();
  const uint64_t lost =
      catalog.expired_records - std::min(catalog.expired_records, position.passed);
  if (lost > 0) {
    const Time from = position.records > 0 ? position.last_tick : at_start_.expired.to;
    const TimeRange unsent = catalog.expired.Intersect({.from = from});
    batch.lost.push_back(unsent.empty() ? catalog.expired : unsent);
    position.passed += lost;
  }
  for (const auto& generation : GenerationsOf(catalog)) {
    if (std::pair(generation.first, generation.second.records) <=
        std::pair(position.generation, position.records))
      continue;
    batch.has_more = batch.rows.size() >= wanted_rows;
    if (batch.has_more) break;
    position = Load(*journal, generation, position, batch);
  }
  position_ = position;
  tally_.With([&](Tally& tally) {
    tally.passed = position.passed;
    tally.taken = batch.records;
    tally.lost += lost;
  });
  GapList untold;
  for (const Gap& gap : catalog.gaps.list()) {
    if (std::ranges::count(told_gaps_.list(), gap) == 0) untold.Add(gap);
  }
  AddGaps(untold, batch);
  told_gaps_ = catalog.gaps;
  batch.mark = {.generation = position.generation,
                .until = batch.has_more ? position.last_tick : catalog.saved_until};
  const bool has_advanced = std::exchange(taken_until_, batch.mark.until) != batch.mark.until;
  if (!has_advanced && batch.rows.empty() && batch.lost.empty() && !batch.began)
    return std::nullopt;
  return batch;
}

void JournalSpool::NoteBatchSent() {
  tally_.With([](Tally& tally) { tally.taken = 0; });
}

// A replay's clock would otherwise expire records before they had their turn.
void JournalSpool::NoteProgress(std::optional<Time> sent_until, bool is_failing) {
  journal_.keep_from = is_failing ? Time::max() : sent_until.value_or(Time::min());
}

// Until the archive has said how far it is, all that the journal holds counts as backlog.
Spool::Figures JournalSpool::Count() const {
  return tally_.With([&](Tally& tally) {
    const auto journal = journal_.snapshot.Get();
    if (!journal) return tally.last_counted;
    const uint64_t expired = journal->catalog().expired_records;
    const uint64_t passed = tally.passed.value_or(expired);
    tally.last_counted = {
        .backlog = tally.taken + expired + journal->RecordsAtMost({}) - std::max(passed, expired),
        .lost = tally.lost + (expired - std::min(passed, expired))};
    return tally.last_counted;
  });
}

JournalSpool::Generations JournalSpool::GenerationsOf(const Catalog& catalog) {
  Generations generations;
  for (const Segment& segment : catalog.segments) {
    Generation& generation = generations[segment.generation];
    generation.range = generation.range.Hull(segment.range);
    generation.records += segment.record_count;
  }
  return generations;
}

// The marked generation is sent again, as it may have grown. A journal that was restored from a
// backup uses numbers a second time, and is recognised by its later ticks.
JournalSpool::Position JournalSpool::Resume(std::optional<Mark> mark) const {
  Position position;
  uint64_t passed = 0;
  for (const auto& [number, generation] : GenerationsOf(at_start_)) {
    position = {.generation = number, .passed = passed};
    if (!mark || number >= mark->generation || generation.range.to > mark->until) break;
    passed += generation.records;
  }
  return position;
}

JournalSpool::Position JournalSpool::Load(const JournalSnapshot& journal,
                                          const Generations::value_type& generation, Position from,
                                          Batch& batch) {
  const uint64_t number = generation.first;
  if (number != from.generation) from = {.generation = number, .passed = from.passed};
  const uint64_t added = generation.second.records - from.records;
  const size_t start = batch.rows.size();
  if (start == 0) batch.rows.reserve(added + from.records_of_last_tick);
  for (const Segment& segment : journal.catalog().segments) {
    if (segment.generation != number) continue;
    journal.ForEachIn(segment, {.from = from.last_tick}, [&](const TimedRecord& timed) {
      batch.rows.push_back({.timed = timed, .generation = static_cast<uint32_t>(number)});
    });
  }
  const std::span loaded = std::span(batch.rows).subspan(start);
  if (loaded.size() != added + from.records_of_last_tick)
    throw StorageError("a segment of the journal lacks records");
  batch.records += added;

  const auto tick_of = [](const clickhouse::Row& row) { return row.timed.tick; };
  const auto count_of = [&](Time tick) {
    return static_cast<uint64_t>(std::ranges::count(loaded, tick, tick_of));
  };
  const Time last_tick = generation.second.range.to - journal.catalog().resolution;
  const Position to{.generation = number,
                    .records = generation.second.records,
                    .last_tick = last_tick,
                    .records_of_last_tick = count_of(last_tick),
                    .passed = from.passed + added};
  // The tick that was last before goes again only if it has grown.
  if (count_of(from.last_tick) == from.records_of_last_tick) {
    batch.rows.resize(batch.rows.size() -
                      std::ranges::remove(loaded, from.last_tick, tick_of).size());
  }
  return to;
}

}  // namespace hostgraph
