#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "daemon/archive/spool.h"

namespace hostgraph {

// The spool of a sensor without history: a queue of limited size. Thread-safe.
class MemorySpool final : public Spool {
 public:
  MemorySpool(size_t capacity_bytes, Duration resolution)
      : capacity_(capacity_bytes), resolution_(resolution) {}

  // A tick that finds no room is lost, unless it `may_wait` and the spool is draining.
  void Push(const SealedTick& tick, bool may_wait);
  void SetDraining(bool is_draining);
  void StopWaiting();

  bool IsFillingUp() const;
  size_t MemoryBytes() const;

  std::optional<Batch> Take(size_t wanted_rows, MarkFinder find_mark) override;
  Figures Count() override;

 private:
  struct Entry {
    SealedTick tick;
    uint64_t stream;
    uint32_t generation;
  };

  size_t capacity_;
  Duration resolution_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;
  size_t bytes_ = 0;
  bool is_draining_ = true;
  bool is_awaited_ = false;
  bool is_stopping_ = false;
  std::optional<uint64_t> stream_;
  bool starts_stream_ = true;
  uint32_t shed_parts_ = 0;
  Time until_{};  // The end of the last whole tick that was pushed.
  Time taken_until_{};
  TimeRange lost_ = kNoTime;
  Figures figures_;
};

}  // namespace hostgraph
