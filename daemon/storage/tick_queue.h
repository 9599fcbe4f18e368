#pragma once

#include <atomic>
#include <deque>
#include <optional>

#include "core/model/sealed_tick.h"
#include "core/sync/mutex.h"

namespace hostgraph {

// Sealed ticks on their way to the one thread that takes them. A tick's memory counts until that
// thread is done with it. Waking a thread costs more than a small tick, so ticks that come in quick
// succession are handed over in lots, a few milliseconds late. Thread-safe.
class TickQueue {
 public:
  enum class Pressure : uint8_t { kLow, kHalfFull, kFull };

  explicit TickQueue(size_t capacity_bytes);

  // Waits for room. An empty queue takes a tick of any size.
  void Push(SealedTick tick);

  bool HasRoomFor(const SealedTick& tick) const {
    return bytes() == 0 || bytes() + tick.MemoryBytes() <= capacity_;
  }

  // Waits for ticks, and returns how many there are. Zero means that none came in time, and nothing
  // means closed and drained.
  std::optional<size_t> AwaitTicksFor(Duration timeout);

  size_t size();

  // The front tick stays valid until Pop.
  const SealedTick& Front();
  void Pop();

  void AwaitEmpty();
  void Close();

  Pressure pressure() const;
  size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

 private:
  size_t capacity_;
  size_t lot_bytes_;
  Mutex mutex_;
  Condition filled_;
  Condition drained_;
  std::deque<SealedTick> ticks_ ABSL_GUARDED_BY(mutex_);
  std::atomic<size_t> bytes_ = 0;
  std::atomic<bool> push_waits_ = false;
  // A thread that waits is woken once the queue holds at least, or at most, this much.
  size_t wake_taker_at_ ABSL_GUARDED_BY(mutex_) = SIZE_MAX;
  size_t wake_pusher_at_ ABSL_GUARDED_BY(mutex_) = 0;
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace hostgraph
