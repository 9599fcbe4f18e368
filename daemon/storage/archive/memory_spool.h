#pragma once

#include <deque>

#include "core/sync/mutex.h"
#include "daemon/storage/archive/spool.h"

namespace hostgraph {

// The spool of a sensor without history: a queue of limited size. Thread-safe.
class MemorySpool final : public Spool {
 public:
  MemorySpool(size_t capacity_bytes, Duration resolution)
      : capacity_(capacity_bytes), resolution_(resolution) {}

  void Push(const SealedTick& tick, bool may_wait) override;
  void StopWaiting() override;
  bool IsFillingUp() const override;
  std::optional<Batch> Take(size_t wanted_rows, MarkFinder find_mark) override;
  void NoteBatchSent() override;
  void NoteProgress(std::optional<Time> sent_until, bool is_failing) override;
  Figures Count() const override;
  bool SurvivesRestart() const override { return false; }

 private:
  struct Entry {
    SealedTick tick;
    uint64_t stream;
    uint32_t generation;
  };

  bool HasRoomFor(size_t bytes) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return entries_.empty() || bytes_ + bytes <= capacity_;
  }
  // Moves the entries of the next batch to `taken`. The batch has no rows yet.
  std::optional<Batch> TakeEntries(size_t wanted_rows, std::vector<Entry>& taken);

  size_t capacity_;
  Duration resolution_;
  mutable Mutex mutex_;
  Condition changed_;
  std::deque<Entry> entries_ ABSL_GUARDED_BY(mutex_);
  size_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  bool is_failing_ ABSL_GUARDED_BY(mutex_) = false;
  bool push_waits_ ABSL_GUARDED_BY(mutex_) = false;
  bool is_stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::optional<uint64_t> stream_ ABSL_GUARDED_BY(mutex_);
  bool starts_stream_ ABSL_GUARDED_BY(mutex_) = true;
  uint32_t shed_parts_ ABSL_GUARDED_BY(mutex_) = 0;
  Time until_ ABSL_GUARDED_BY(mutex_){};  // The end of the last whole tick that was pushed.
  Time taken_until_ ABSL_GUARDED_BY(mutex_){};
  GapList lost_ ABSL_GUARDED_BY(mutex_);
  size_t taken_records_ ABSL_GUARDED_BY(mutex_) = 0;  // Of the batch that is being sent.
  Figures figures_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace hostgraph
