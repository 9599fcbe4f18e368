#include "daemon/storage/archive/memory_spool.h"

#include "core/structures/hash.h"

namespace hostgraph {
namespace {

// From the first tick alone, so that a replay which is run again replaces what it sent before.
uint64_t StreamOf(const SealedTick& first) {
  const Hasher hasher(0);
  uint64_t stream = hasher(first.start.time_since_epoch().count());
  for (const auto& [src, dst, label, traffic] : first.records) {
    stream += hasher(hasher(src.high, src.low, dst.high, dst.low, label.bits()), traffic.bytes);
  }
  return stream;
}

}  // namespace

void MemorySpool::Push(const SealedTick& tick, bool may_wait) {
  const MutexLock lock(mutex_);
  // Ticks are about to come a second time.
  if (tick.kind == SealedTick::Kind::kRewind) starts_stream_ = true;
  lost_.Add(tick.gaps);
  const bool is_whole = tick.kind == SealedTick::Kind::kWhole;
  if (!tick.records.empty()) {
    if (std::exchange(starts_stream_, false)) stream_ = StreamOf(tick) + stream_.value_or(0);
    const size_t bytes = sizeof(Entry) + std::span(tick.records).size_bytes();

    push_waits_ = may_wait;
    while (may_wait && !HasRoomFor(bytes) && !is_failing_ && !is_stopping_) changed_.Wait(mutex_);
    push_waits_ = false;
    if (HasRoomFor(bytes)) {
      entries_.push_back(
          {.tick = tick, .stream = *stream_, .generation = is_whole ? 0 : ++shed_parts_});
      bytes_ += bytes;
      figures_.backlog += tick.records.size();
    } else {
      lost_.Add({.range = {.from = tick.start, .to = tick.start + resolution_}});
      figures_.lost += tick.records.size();
    }
  }
  if (is_whole) until_ = tick.start + resolution_;
}

void MemorySpool::NoteBatchSent() {
  const MutexLock lock(mutex_);
  figures_.backlog -= std::exchange(taken_records_, 0);
}

void MemorySpool::NoteProgress(std::optional<Time> /*sent_until*/, bool is_failing) {
  const MutexLock lock(mutex_);
  is_failing_ = is_failing;
  changed_.NotifyAll();
}

void MemorySpool::StopWaiting() {
  const MutexLock lock(mutex_);
  is_stopping_ = true;
  changed_.NotifyAll();
}

bool MemorySpool::IsFillingUp() const {
  const MutexLock lock(mutex_);
  return push_waits_ || bytes_ > capacity_ / 2;
}

std::optional<Spool::Batch> MemorySpool::TakeEntries(size_t wanted_rows,
                                                     std::vector<Entry>& taken) {
  const MutexLock lock(mutex_);
  if (!stream_ || (entries_.empty() && lost_.empty() && until_ == taken_until_))
    return std::nullopt;
  Batch batch{.stream = entries_.empty() ? *stream_ : entries_.front().stream};
  for (;
       !entries_.empty() && entries_.front().stream == batch.stream && batch.records < wanted_rows;
       entries_.pop_front()) {
    const std::span records = taken.emplace_back(std::move(entries_.front())).tick.records;
    batch.records += records.size();
    bytes_ -= sizeof(Entry) + records.size_bytes();
  }
  taken_records_ = batch.records;
  batch.has_more = !entries_.empty();
  batch.mark.until = taken_until_ = batch.has_more ? entries_.front().tick.start : until_;
  AddGaps(std::exchange(lost_, {}), batch);
  changed_.NotifyAll();
  return batch;
}

std::optional<Spool::Batch> MemorySpool::Take(size_t wanted_rows, MarkFinder /*find_mark*/) {
  std::vector<Entry> taken;
  std::optional<Batch> batch = TakeEntries(wanted_rows, taken);
  if (!batch) return batch;
  batch->rows.reserve(batch->records);
  for (const auto& [tick, stream, generation] : taken) {
    for (const TickRecord& record : tick.records)
      batch->rows.push_back({{tick.start, record}, generation});
  }
  return batch;
}

Spool::Figures MemorySpool::Count() const {
  const MutexLock lock(mutex_);
  return {.backlog = figures_.backlog, .lost = figures_.lost, .memory_bytes = bytes_};
}

}  // namespace hostgraph
