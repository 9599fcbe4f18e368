#include "core/graph/summaries.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/structures/batches.h"

namespace hostgraph {

void Summaries::Apply(const SealedTick& tick) {
  if (tick.kind == SealedTick::Kind::kRewind) {
    Rewind(tick.start);
    return;
  }
  loss_log_.NoteGaps(tick.gaps);
  if (held_.empty() && tick.records.empty()) return;
  Slide(tick.start);
  if (tick.records.empty()) return;
  CuckooMatrix& matrix = MatrixFor(tick.start);
  const uint64_t spilled_before = matrix.spill_count();
  std::array<CuckooMatrix::Update, kPrefetchBatch> updates;
  ForEachBatchAhead(std::span(tick.records), updates.size(),
                    [&](std::span<const TickRecord> batch) {
                      std::ranges::transform(batch, updates.begin(), [&](const TickRecord& record) {
                        return CuckooMatrix::Update{.src = FingerprintOf(record.src),
                                                    .dst = FingerprintOf(record.dst),
                                                    .weight = record.traffic.sent()};
                      });
                      matrix.Add({updates.data(), batch.size()});
                    });
  spill_count_ += matrix.spill_count() - spilled_before;
}

Summaries Summaries::AwaitEarlier(TimeRange range, Time newest) {
  const auto count = [&](Time from, Time to) {
    return static_cast<size_t>((to - from) / options_.epoch);
  };
  const size_t room = MaxEpochs() - std::min(count(range.to, EpochOf(newest).to), MaxEpochs() - 1);
  awaited_ = range;
  awaited_bytes_ = std::min(count(range.from, range.to), room) * options_.epoch_bytes;
  held_ = held_.Hull(range);
  Options earlier = options_;
  earlier.memory_bytes = awaited_bytes_;
  return Summaries(earlier);
}

void Summaries::AddEarlier(Summaries earlier) {
  const TimeRange range = std::exchange(awaited_, kNoTime);
  awaited_bytes_ = 0;
  if (range.empty()) return;
  spill_count_ += earlier.spill_count_;
  evicted_epochs_ += earlier.evicted_epochs_;
  if (earlier.evicted_epochs_ > 0) {
    loss_log_.NoteShed(range.Intersect({.to = earlier.held_.from}));
    held_.from = std::max(held_.from, std::min(earlier.held_.from, range.to));
  }
  earlier.epochs_.erase(earlier.epochs_.lower_bound(range.to), earlier.epochs_.end());
  epochs_.merge(earlier.epochs_);
  Slide(held_.to - Duration(1));
  while (!epochs_.empty() && (epochs_.size() > MaxEpochs() || epochs_.begin()->first < held_.from))
    EvictOldest();
}

Coverage Summaries::Cover(TimeRange asked) const {
  Coverage coverage = loss_log_.Cover(Widen(asked), held_);
  if (awaited_.Overlaps(asked)) coverage.shortfall = Shortfall::kTimeLimit;
  const auto has_spilled = [](const CuckooMatrix* epoch) { return epoch->spill_count() > 0; };
  if (!coverage.shortfall && std::ranges::any_of(Overlapping(asked), has_spilled))
    coverage.shortfall = Shortfall::kOverloaded;
  return coverage;
}

std::vector<const CuckooMatrix*> Summaries::Overlapping(TimeRange asked) const {
  std::vector<const CuckooMatrix*> matrices;
  for (const auto& [start, matrix] : epochs_) {
    if (EpochOf(start).Overlaps(asked)) matrices.push_back(&matrix);
  }
  return matrices;
}

size_t Summaries::MemoryBytesWith(const SealedTick& tick) const {
  const bool adds = !tick.records.empty() && !epochs_.contains(EpochOf(tick.start).from);
  return (std::min(epochs_.size() + (adds ? 1 : 0), MaxEpochs()) * options_.epoch_bytes) +
         awaited_bytes_;
}

TimeRange Summaries::EpochOf(Time time) const {
  const Time start = Floor(time, options_.epoch);
  return {.from = start, .to = start + options_.epoch};
}

TimeRange Summaries::Widen(TimeRange asked) const {
  if (asked.empty()) return asked;
  return {.from = asked.from == Time::min() ? asked.from : Floor(asked.from, options_.epoch),
          .to = asked.to == Time::max() ? asked.to : Ceil(asked.to, options_.epoch)};
}

size_t Summaries::MaxEpochs() const {
  return std::clamp<size_t>(options_.memory_bytes / options_.epoch_bytes, 1, options_.keep);
}

void Summaries::Slide(Time newest) {
  held_ = held_.Hull(EpochOf(newest));
  const Time start = held_.to - (static_cast<int64_t>(options_.keep) * options_.epoch);
  held_.from = std::max(held_.from, start);
  loss_log_.AgeOut(start);
  while (!epochs_.empty() && epochs_.begin()->first < start) {
    loss_log_.NoteExpired(EpochOf(epochs_.begin()->first));
    epochs_.erase(epochs_.begin());
  }
}

void Summaries::Rewind(Time start) {
  epochs_.erase(epochs_.upper_bound(start), epochs_.end());
  held_.to = EpochOf(start).to;
  loss_log_.Rewind(start);
  if (awaited_.empty() || awaited_.to <= start) return;
  // That epoch's matrix is for the ticks to come, and cannot be joined with an earlier one.
  awaited_.to = EpochOf(start).from;
  loss_log_.NoteShed({.from = awaited_.to, .to = start});
}

void Summaries::EvictOldest() {
  const TimeRange evicted = EpochOf(epochs_.begin()->first);
  loss_log_.NoteShed(evicted);
  held_.from = std::max(held_.from, evicted.to);
  epochs_.erase(epochs_.begin());
  ++evicted_epochs_;
}

CuckooMatrix& Summaries::MatrixFor(Time tick) {
  const Time start = EpochOf(tick).from;
  if (!epochs_.contains(start) && epochs_.size() == MaxEpochs()) EvictOldest();
  return epochs_.try_emplace(start, options_.epoch_bytes).first->second;
}

}  // namespace hostgraph
