#include "core/graph/tick_hold.h"

#include <utility>

namespace hostgraph {

void TickHold::Hold(size_t capacity_bytes) {
  const MutexLock lock(mutex_);
  state_ = State::kHolding;
  capacity_ = capacity_bytes;
}

void TickHold::Push(SealedTick tick) {
  {
    const MutexLock lock(mutex_);
    while (state_ == State::kHolding && waiting_bytes_ > capacity_) changed_.Wait(mutex_);
    if (state_ == State::kDiscarding) return;
    if (state_ == State::kHolding) {
      waiting_bytes_ += tick.MemoryBytes();
      waiting_.push_back(std::move(tick));
      return;
    }
  }
  sink_(std::move(tick), /*has_waited=*/false);
}

void TickHold::Release() {
  size_t backlog = 0;
  {
    const MutexLock lock(mutex_);
    backlog = waiting_.size();
  }
  size_t passed = 0;
  while (std::optional<SealedTick> tick = TakeWaitingTick())
    sink_(std::move(*tick), /*has_waited=*/passed++ < backlog);
}

void TickHold::Discard() {
  const MutexLock lock(mutex_);
  if (state_ != State::kHolding) return;
  state_ = State::kDiscarding;
  waiting_.clear();
  waiting_bytes_ = 0;
  changed_.NotifyAll();
}

std::optional<SealedTick> TickHold::TakeWaitingTick() {
  const MutexLock lock(mutex_);
  changed_.NotifyAll();
  if (waiting_.empty()) {
    state_ = State::kPassing;
    return std::nullopt;
  }
  SealedTick tick = std::move(waiting_.front());
  waiting_.pop_front();
  waiting_bytes_ -= tick.MemoryBytes();
  return tick;
}

}  // namespace hostgraph
