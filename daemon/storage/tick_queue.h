#pragma once

#include <atomic>
#include <deque>
#include <optional>

#include "core/model/sealed_tick.h"
#include "core/sync/mutex.h"

namespace hostgraph {

// Sealed ticks on their way to the one thread that writes the graph. A tick's memory counts until
// that thread is done with it. Thread-safe.
class TickQueue {
 public:
  enum class Pressure : uint8_t { kLow, kHalfFull, kFull };

  explicit TickQueue(size_t capacity_bytes) : capacity_(capacity_bytes) {}

  // Waits for room. An empty queue takes a tick of any size.
  void Push(SealedTick tick);

  bool HasRoomFor(const SealedTick& tick) const {
    return bytes() == 0 || bytes() + tick.MemoryBytes() <= capacity_;
  }

  // As AwaitTicks, but zero means that none came in time, and nothing means closed and drained.
  std::optional<size_t> AwaitTicksFor(Duration timeout);

  // Waits for a tick, and returns how many there are. Zero means closed and drained.
  size_t AwaitTicks();

  // The front tick stays valid until Pop.
  const SealedTick& Front();
  void Pop();

  void AwaitEmpty();
  void Close();

  Pressure pressure() const;
  size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

 private:
  size_t capacity_;
  Mutex mutex_;
  Condition changed_;
  std::deque<SealedTick> ticks_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> bytes_ = 0;
  std::atomic<bool> push_waits_ = false;
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace hostgraph
