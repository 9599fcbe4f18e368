#include "core/graph/summaries.h"

#include <array>

#include "core/structures/batches.h"

namespace hostgraph {

void Summaries::Apply(const SealedTick& tick) {
  if (tick.kind == SealedTick::Kind::kRewind) {
    epochs_.erase(epochs_.upper_bound(tick.start), epochs_.end());
    held_.to = EpochOf(tick.start).to;
    loss_log_.Rewind(tick.start);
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

Coverage Summaries::Cover(TimeRange asked) const {
  Coverage coverage = loss_log_.Cover(Widen(asked), held_);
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
  return std::min(epochs_.size() + (adds ? 1 : 0), MaxEpochs()) * options_.epoch_bytes;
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

CuckooMatrix& Summaries::MatrixFor(Time tick) {
  const Time start = EpochOf(tick).from;
  if (!epochs_.contains(start) && epochs_.size() == MaxEpochs()) {
    const TimeRange evicted = EpochOf(epochs_.begin()->first);
    loss_log_.NoteShed(evicted);
    held_.from = evicted.to;
    epochs_.erase(epochs_.begin());
    ++evicted_epochs_;
  }
  return epochs_.try_emplace(start, options_.epoch_bytes).first->second;
}

}  // namespace hostgraph
