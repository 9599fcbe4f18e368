#include "daemon/inputs/intake.h"

#include "daemon/system/machine.h"

namespace hostgraph {

void Intake::Add(std::span<const Packet> packets) {
  const MutexLock lock(mutex_);
  packets = deduplicator_.Filter(packets);
  batcher_.Add(packets,
               [&](const Packet& late) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { NoteLate(late); });
  Publish();
}

RowSink::Taken Intake::AddRows(const std::string& path, uint64_t file, const FileIdentity& identity,
                               std::span<const LogRow> rows) {
  const MutexLock lock(mutex_);
  const Time now = WallClock();
  FileMark& mark = batcher_.EditBookmarks()[path].files[file];
  mark.identity = identity;
  mark.is_finished = false;
  Taken taken;
  for (LogRow row : rows) {
    // First, so that a row that has to wait is not filtered twice.
    if (!batcher_.MakeRoomForRow(row.packets.size())) break;
    // Rows that an earlier run has counted pass too, so that their copies are still known.
    const bool is_new = row.to.offset > mark.read_to.offset;
    row.packets = deduplicator_.Filter(
        row.packets, is_new ? Deduplicator::Tally::kCopies : Deduplicator::Tally::kNothing);
    const auto booked = batcher_.AddRow(
        mark, row, now,
        [&](const Packet& late) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { NoteLate(late); });
    if (!booked) break;
    ++taken.rows;
    taken.traffic += *booked;
  }
  Publish();
  return taken;
}

void Intake::WithBookmark(const std::string& path, absl::FunctionRef<void(Bookmark&)> use) {
  const MutexLock lock(mutex_);
  use(batcher_.EditBookmarks()[path]);
}

void Intake::NoteLate(const Packet& late) {
  SourceStatus& source = sources_[late.source];
  source.CountLate(late.traffic.packets);
  if (late.time != Packet::kUntimed) advisor_.Observe(source, late.time, *batcher_.clock());
}

void Intake::NoteGap(Gap gap) {
  if (gap.range.empty()) return;
  const MutexLock lock(mutex_);
  batcher_.NoteGap(gap);
}

void Intake::FollowClock(const std::function<Time()>& read_clock) {
  const MutexLock lock(mutex_);
  batcher_.FollowWallClock(read_clock());
  Publish();
}

void Intake::Resume(Time clock) {
  const MutexLock lock(mutex_);
  batcher_.Resume(clock);
  resumed_clock_ = clock;
  advisor_.SetSavedBefore(Floor(clock, resolution_));
  Publish();
}

void Intake::StartOver() {
  const MutexLock lock(mutex_);
  deduplicator_.StartOver();
  batcher_.StartOver();
  if (resumed_clock_) batcher_.Resume(*resumed_clock_);
  hold_.Release();
  Publish();
}

void Intake::Flush() {
  const MutexLock lock(mutex_);
  batcher_.Flush();
  Publish();
}

void Intake::Publish() {
  progress_.Set({.clock = batcher_.clock(),
                 .sealed_early = batcher_.sealed_early(),
                 .connections = batcher_.tracker().counters(),
                 .open_tick_bytes = batcher_.MemoryBytes(),
                 .tracker_bytes = batcher_.tracker().MemoryBytes(),
                 .copies_bytes = deduplicator_.MemoryBytes()});
}

}  // namespace hostgraph
