#include "daemon/storage/history/journal.h"

#include <algorithm>

#include "core/model/host_names.h"
#include "core/query/stored/pair_merge.h"
#include "daemon/storage/history/block_coding.h"
#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/segment_pairs.h"

namespace hostgraph {
namespace {

constexpr size_t kMaxUnmergedSegments = 600;

}  // namespace

std::vector<Segment> ListSegments(const Snapshot& stored) {
  std::vector<Segment> segments;
  stored.Open(Table::kState)
      ->ForEachWithPrefix(
          KeyOf(KeyKind::kSegment).bytes(), [&](std::string_view key, std::string_view value) {
            segments.push_back(Segment::FromDescription(Decoder(key).Fixed(), value));
          });
  return segments;
}

void AppendSegment(std::vector<Segment>& segments, Segment segment) {
  if (segment.generation == 0) {
    const bool is_first = segments.empty() || segments.back().is_merged;
    segment.generation = is_first ? segment.number : segments.back().generation;
  }
  segments.push_back(segment);
}

SegmentTally SegmentTally::Of(const std::vector<Segment>& list) {
  SegmentTally tally{.segments = list.size(),
                     .newest_number = list.empty() ? 0 : list.back().number};
  for (const Segment& segment : list) tally.records += segment.record_count;
  return tally;
}

TimeRange Catalog::Held() const {
  TimeRange held = kNoTime;
  for (const Segment& segment : segments) held = held.Hull(segment.range);
  return held;
}

Coverage JournalSnapshot::Cover(TimeRange asked) const {
  LossLog losses;
  losses.NoteExpired(catalog_.expired);
  losses.NoteGaps(catalog_.gaps);
  return losses.Cover(asked, catalog_.Held());
}

size_t JournalSnapshot::RecordsAtMost(TimeRange range) const {
  size_t records = 0;
  for (const Segment& segment : catalog_.segments) {
    if (segment.range.Overlaps(range)) records += segment.record_count;
  }
  return records;
}

// Segments share a tick where one filled up within it, and more where the clock was set back.
std::vector<TimeRange> JournalSnapshot::Slices(TimeRange range) const {
  std::vector<Time> starts{range.from};
  for (const Segment& segment : catalog_.segments) {
    if (range.Contains(segment.range.from)) starts.push_back(segment.range.from);
  }
  starts.push_back(range.to);
  std::ranges::sort(starts);
  std::vector<TimeRange> slices;
  for (size_t i = 1; i < starts.size() && !range.empty(); ++i) {
    if (starts[i - 1] < starts[i]) slices.push_back({.from = starts[i - 1], .to = starts[i]});
  }
  return slices;
}

void JournalSnapshot::Fetch(const Selection& selection, TimeRange range, Budget& budget,
                            Visitor visit) const {
  std::unique_ptr<Cursor> cursor;
  for (const Segment& segment : catalog_.segments) {
    if (!segment.range.Overlaps(range) || !budget.Spend(100)) continue;
    if (!cursor) cursor = data_->Open(Table::kJournal);
    segment.Fetch(*cursor, catalog_.resolution, selection, range, budget, visit);
  }
}

std::vector<RangePart> JournalSnapshot::Divide(TimeRange range,
                                               std::span<const SumKind> /*kinds*/) const {
  RangePart part{.range = kNoTime};
  for (const Segment& segment : catalog_.segments) {
    if (!segment.range.Overlaps(range)) continue;
    part.range = part.range.Hull(segment.range.Intersect(range));
    part.steps += segment.bytes / kBytesPerStep;
  }
  return part.range.empty() ? std::vector<RangePart>() : std::vector{part};
}

std::unique_ptr<PairStream> JournalSnapshot::OpenPairs(const RangePart& part,
                                                       Budget& budget) const {
  const std::shared_ptr<Cursor> cursor = data_->Open(Table::kJournal);
  PairStreams merged;
  PairStreams small;  // They are many, and have few of the pairs.
  for (const Segment& segment : catalog_.segments) {
    if (!segment.range.Overlaps(part.range) || budget.shortfall()) continue;
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      (segment.is_merged ? merged : small)
          .push_back(OpenSegmentPairs(segment, direction, catalog_.resolution, part.range, cursor,
                                      budget));
    }
  }
  if (!small.empty()) merged.push_back(MergePairs(std::move(small)));
  return MergePairs(std::move(merged));
}

void JournalSnapshot::ForEachIn(const Segment& segment, TimeRange range, Visitor visit) const {
  if (!segment.range.Overlaps(range)) return;
  Budget unlimited;
  segment.Fetch(*data_->Open(Table::kJournal), catalog_.resolution, {}, range, unlimited, visit);
}

std::vector<TimedRecord> JournalSnapshot::Load(const Segment& segment) const {
  std::vector<TimedRecord> records;
  records.reserve(std::min<size_t>(segment.record_count, Segment::kMaxRecords));
  ForEachIn(segment, {}, [&](const TimedRecord& record) { records.push_back(record); });
  if (records.size() != segment.record_count)
    throw StorageError("a segment of the journal lacks records");
  std::ranges::sort(records, {}, &TimedRecord::tick);
  return records;
}

Journal::Journal(Catalog catalog, const std::shared_ptr<const Snapshot>& data,
                 size_t segment_records)
    : catalog_(std::move(catalog)),
      segment_records_(std::min(segment_records, Segment::kMaxRecords)) {
  for (const Segment& segment : ListSegments(*data)) {
    AppendSegment(catalog_.segments, segment);
    next_number_ = segment.number + 1;
  }
  const auto state = data->Open(Table::kState);
  state->ForEachWithPrefix(KeyOf(KeyKind::kName).bytes(),
                           [&](std::string_view /*key*/, std::string_view name) {
                             const auto host = host_names::Learn(name);
                             if (!host) throw StorageError(host.error());
                             saved_names_.insert(*host);
                           });
  const JournalSnapshot stored(catalog_, data);
  for (const Segment& segment : std::span(catalog_.segments).last(UnmergedSegments())) {
    std::ranges::copy(stored.Load(segment), std::back_inserter(unmerged_));
  }
  saved_records_ = unmerged_.size();
}

size_t Journal::Append(Time tick, std::span<const TickRecord> records) {
  // A segment is in time order, so it also ends where the clock is set back.
  if (is_due_for_merging() || (!unmerged_.empty() && tick < unmerged_.back().tick)) return 0;
  unmerged_.reserve(segment_records_);
  const size_t count = std::min(records.size(), segment_records_ - unmerged_.size());
  for (const TickRecord& record : records.first(count))
    unmerged_.push_back({.tick = tick, .record = record});
  return count;
}

bool Journal::is_due_for_merging() const {
  return unmerged_.size() >= segment_records_ || UnmergedSegments() >= kMaxUnmergedSegments;
}

void Journal::Save(Changes& changes) {
  AddSegment(std::span(unmerged_).subspan(saved_records_), /*is_merged=*/false, OpenGeneration(),
             changes);
  saved_records_ = unmerged_.size();
}

void Journal::Merge(Changes& changes) {
  const size_t small = UnmergedSegments();
  const uint64_t generation = OpenGeneration();
  EraseSegments(catalog_.segments.size() - small, small, changes);
  AddSegment(unmerged_, /*is_merged=*/true, generation, changes);
  unmerged_.clear();
  saved_records_ = 0;
}

std::optional<Journal::Expiry> Journal::Expire(Time cutoff, size_t bytes, Changes& changes) {
  Expiry expiry;
  size_t count = 0;
  size_t freed = 0;
  for (const Segment& segment : catalog_.segments) {
    if (!segment.is_merged || (segment.range.to > cutoff && freed >= bytes)) break;
    catalog_.expired = catalog_.expired.Hull(segment.range);
    catalog_.expired_records += segment.record_count;
    (segment.range.to <= cutoff ? expiry.by_age : expiry.by_size)
        .Add({.range = segment.range, .count = segment.record_count});
    expiry.below_number = segment.number + 1;
    freed += segment.bytes;
    ++count;
  }
  if (count == 0) return std::nullopt;
  EraseSegments(0, count, changes);
  catalog_.expired = catalog_.expired.Hull(catalog_.gaps.RemoveBefore(catalog_.expired.to));
  return expiry;
}

void Journal::AddSegment(std::span<const TimedRecord> records, bool is_merged, uint64_t generation,
                         Changes& changes) {
  if (records.empty()) return;
  Segment& segment = catalog_.segments.emplace_back(
      Segment{.number = next_number_++, .is_merged = is_merged, .generation = generation});
  segment.Write(records, catalog_.resolution, changes);
  for (const auto& [tick, record] : records) {
    for (const Address host : {record.src, record.dst}) {
      if (!host.IsName() || saved_names_.contains(host)) continue;
      const auto name = host_names::NameOf(host);
      if (!name) continue;
      saved_names_.insert(host);
      changes.Put(Table::kState, KeyOf(KeyKind::kName).Host(host).bytes(), *name);
    }
  }
}

void Journal::EraseSegments(size_t first, size_t count, Changes& changes) {
  if (count == 0) return;
  const auto begin = catalog_.segments.begin() + static_cast<ptrdiff_t>(first);
  const auto end = begin + static_cast<ptrdiff_t>(count);
  changes.EraseRange(Table::kJournal, Segment::KeyOf(begin->number),
                     Segment::KeyOf(end[-1].number + 1));
  for (auto segment = begin; segment != end; ++segment)
    changes.Erase(Table::kState, Segment::CatalogKey(segment->number));
  catalog_.segments.erase(begin, end);
}

uint64_t Journal::OpenGeneration() const {
  const auto& segments = catalog_.segments;
  return segments.empty() || segments.back().is_merged ? next_number_ : segments.back().generation;
}

size_t Journal::UnmergedSegments() const {
  const auto& segments = catalog_.segments;
  return std::find_if(segments.rbegin(), segments.rend(), std::mem_fn(&Segment::is_merged)) -
         segments.rbegin();
}

}  // namespace hostgraph
