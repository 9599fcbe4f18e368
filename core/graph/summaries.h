#pragma once

#include <map>
#include <vector>

#include "core/graph/coverage.h"
#include "core/model/sealed_tick.h"
#include "core/structures/cuckoo_matrix/cuckoo_matrix.h"
#include "core/structures/hash.h"

namespace hostgraph {

// One Cuckoo Matrix for each of the newest epochs that had traffic. A tick belongs to the epoch in
// which it starts. Const methods may run side by side.
class Summaries {
 public:
  struct Options {
    Duration epoch = std::chrono::hours(1);
    size_t keep = 24;
    size_t epoch_bytes = size_t{8} << 20;
    size_t memory_bytes = SIZE_MAX;  // If `keep` epochs need more, the oldest leave early.
    uint64_t seed = 0;
  };

  explicit Summaries(const Options& options) : options_(options), hasher_(options.seed) {}

  void Apply(const SealedTick& tick);

  // For a restore in two parts. The whole epochs of `range`, which precede all ticks, are to come
  // later; answers about them are incomplete until then. Returns the summaries to sum them in, with
  // the memory that the ticks up to `newest` leave.
  Summaries AwaitEarlier(TimeRange range, Time newest);
  void AddEarlier(Summaries earlier);

  // A host has the same fingerprint in every epoch.
  CuckooMatrix::Fingerprint FingerprintOf(Address host) const {
    return HighHalf(hasher_(host.high, host.low));
  }

  // These widen `asked` to whole epochs.
  Coverage Cover(TimeRange asked) const;
  std::vector<const CuckooMatrix*> Overlapping(TimeRange asked) const;

  LossLog& loss_log() { return loss_log_; }
  size_t epoch_count() const { return epochs_.size(); }
  uint64_t spill_count() const { return spill_count_; }
  uint64_t evicted_epochs() const { return evicted_epochs_; }
  size_t MemoryBytes() const { return (epochs_.size() * options_.epoch_bytes) + awaited_bytes_; }

  // No less than MemoryBytes() will be after Apply(tick).
  size_t MemoryBytesWith(const SealedTick& tick) const;

 private:
  TimeRange EpochOf(Time time) const;
  TimeRange Widen(TimeRange asked) const;
  size_t MaxEpochs() const;
  void Slide(Time newest);
  void Rewind(Time start);
  void EvictOldest();
  CuckooMatrix& MatrixFor(Time tick);

  Options options_;
  Hasher hasher_;
  std::map<Time, CuckooMatrix> epochs_;
  TimeRange held_ = kNoTime;
  TimeRange awaited_ = kNoTime;
  size_t awaited_bytes_ = 0;
  LossLog loss_log_;
  uint64_t spill_count_ = 0;
  uint64_t evicted_epochs_ = 0;
};

}  // namespace hostgraph
