#include "daemon/storage/tick_gate.h"

#include <utility>

namespace hostgraph {

void TickGate::Push(SealedTick tick) {
  {
    const MutexLock lock(mutex_);
    while (state_ == State::kShut && waiting_bytes_ > capacity_) changed_.Wait(mutex_);
    if (state_ == State::kGivenUp) return;
    if (state_ == State::kShut) {
      waiting_bytes_ += tick.MemoryBytes();
      waiting_.push_back(std::move(tick));
      return;
    }
  }
  Pass(std::move(tick), /*has_waited=*/false);
}

void TickGate::Open(const Seam& seam) {
  if (!seam.downtime.range.empty()) untold_.Add(seam.downtime.InWholeTicks(resolution_));
  if (seam.rewind_to) {
    sink_({.start = Floor(*seam.rewind_to, resolution_), .kind = SealedTick::Kind::kRewind}, true);
  } else if (seam.stored_clock) {
    last_stored_tick_ = Floor(*seam.stored_clock, resolution_);
  }
  size_t backlog = 0;
  {
    const MutexLock lock(mutex_);
    backlog = waiting_.size();
  }
  size_t passed = 0;
  while (std::optional<SealedTick> tick = TakeWaitingTick())
    Pass(std::move(*tick), /*has_waited=*/passed++ < backlog);
}

void TickGate::GiveUp() {
  const MutexLock lock(mutex_);
  if (state_ == State::kShut) state_ = State::kGivenUp;
  changed_.NotifyAll();
}

std::optional<SealedTick> TickGate::TakeWaitingTick() {
  const MutexLock lock(mutex_);
  changed_.NotifyAll();
  if (waiting_.empty()) {
    state_ = State::kOpen;
    return std::nullopt;
  }
  SealedTick tick = std::move(waiting_.front());
  waiting_.pop_front();
  waiting_bytes_ -= tick.MemoryBytes();
  return tick;
}

void TickGate::Pass(SealedTick tick, bool has_waited) {
  if (tick.kind == SealedTick::Kind::kRewind) last_stored_tick_ = Time::min();
  if (!untold_.empty()) tick.gaps.Add(std::exchange(untold_, {}));
  if (tick.start < last_stored_tick_) {
    if (!tick.records.empty()) {
      for (const Time start : {tick.start, last_stored_tick_})
        tick.gaps.Add(
            {.range = {.from = start, .to = start + resolution_}, .reason = Shortfall::kMoved});
    }
    if (tick.gaps.empty()) return;
    tick.start = last_stored_tick_;
  }
  sink_(std::move(tick), has_waited);
}

}  // namespace hostgraph
