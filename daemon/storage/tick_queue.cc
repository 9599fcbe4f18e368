#include "daemon/storage/tick_queue.h"

namespace hostgraph {

void TickQueue::Push(SealedTick tick) {
  const MutexLock lock(mutex_);
  while (!ticks_.empty() && bytes_ + tick.MemoryBytes() > capacity_) {
    push_waits_ = true;
    changed_.Wait(mutex_);
  }
  push_waits_ = false;
  bytes_ += tick.MemoryBytes();
  ticks_.push_back(std::move(tick));
  changed_.NotifyAll();
}

size_t TickQueue::AwaitTicks() {
  const MutexLock lock(mutex_);
  while (!closed_ && ticks_.empty()) changed_.Wait(mutex_);
  return ticks_.size();
}

std::optional<size_t> TickQueue::AwaitTicksFor(Duration timeout) {
  const MutexLock lock(mutex_);
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!closed_ && ticks_.empty() && changed_.WaitUntil(mutex_, deadline)) {
  }
  return closed_ && ticks_.empty() ? std::nullopt : std::optional(ticks_.size());
}

const SealedTick& TickQueue::Front() {
  const MutexLock lock(mutex_);
  return ticks_.front();
}

void TickQueue::Pop() {
  const MutexLock lock(mutex_);
  bytes_ -= ticks_.front().MemoryBytes();
  ticks_.pop_front();
  changed_.NotifyAll();
}

void TickQueue::AwaitEmpty() {
  const MutexLock lock(mutex_);
  while (!ticks_.empty()) changed_.Wait(mutex_);
}

void TickQueue::Close() {
  const MutexLock lock(mutex_);
  closed_ = true;
  changed_.NotifyAll();
}

TickQueue::Pressure TickQueue::pressure() const {
  if (push_waits_) return Pressure::kFull;
  return bytes() > capacity_ / 2 ? Pressure::kHalfFull : Pressure::kLow;
}

}  // namespace hostgraph
