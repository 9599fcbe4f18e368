#include "daemon/storage/tick_queue.h"

#include <algorithm>
#include <chrono>

namespace hostgraph {
namespace {

constexpr size_t kLargestLotBytes = size_t{1} << 20;
constexpr std::chrono::milliseconds kWaitForALot(5);

}  // namespace

TickQueue::TickQueue(size_t capacity_bytes)
    : capacity_(capacity_bytes), lot_bytes_(std::min(capacity_bytes / 4, kLargestLotBytes)) {}

void TickQueue::Push(SealedTick tick) {
  const MutexLock lock(mutex_);
  while (!ticks_.empty() && bytes_ + tick.MemoryBytes() > capacity_) {
    push_waits_ = true;
    wake_pusher_at_ = capacity_ - std::min(std::max(tick.MemoryBytes(), lot_bytes_), capacity_);
    filled_.NotifyOne();
    drained_.Wait(mutex_);
  }
  push_waits_ = false;
  bytes_ += tick.MemoryBytes();
  ticks_.push_back(std::move(tick));
  if (bytes_ < wake_taker_at_) return;
  wake_taker_at_ = SIZE_MAX;
  filled_.NotifyOne();
}

std::optional<size_t> TickQueue::AwaitTicksFor(Duration timeout) {
  const MutexLock lock(mutex_);
  if (!closed_ && ticks_.empty()) {
    const auto began = std::chrono::steady_clock::now();
    wake_taker_at_ = lot_bytes_;
    filled_.WaitUntil(mutex_, began + kWaitForALot);
    wake_taker_at_ = 0;
    while (!closed_ && ticks_.empty() && filled_.WaitUntil(mutex_, began + timeout)) {
    }
    wake_taker_at_ = SIZE_MAX;
  }
  return closed_ && ticks_.empty() ? std::nullopt : std::optional(ticks_.size());
}

size_t TickQueue::size() {
  const MutexLock lock(mutex_);
  return ticks_.size();
}

const SealedTick& TickQueue::Front() {
  const MutexLock lock(mutex_);
  return ticks_.front();
}

void TickQueue::Pop() {
  const MutexLock lock(mutex_);
  bytes_ -= ticks_.front().MemoryBytes();
  ticks_.pop_front();
  if (bytes_ > wake_pusher_at_) return;
  wake_pusher_at_ = 0;
  drained_.NotifyAll();
}

void TickQueue::AwaitEmpty() {
  const MutexLock lock(mutex_);
  filled_.NotifyOne();
  while (!ticks_.empty()) drained_.Wait(mutex_);
}

void TickQueue::Close() {
  const MutexLock lock(mutex_);
  closed_ = true;
  filled_.NotifyOne();
}

TickQueue::Pressure TickQueue::pressure() const {
  if (push_waits_) return Pressure::kFull;
  return bytes() > capacity_ / 2 ? Pressure::kHalfFull : Pressure::kLow;
}

}  // namespace hostgraph
