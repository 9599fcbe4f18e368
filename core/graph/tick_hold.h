#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "core/model/sealed_tick.h"
#include "core/sync/mutex.h"

namespace hostgraph {

// Passes ticks on to a sink, or keeps them waiting until it is known what to do with them.
// Thread-safe; Push is for one thread at a time, and the sink never runs on two at once.
class TickHold {
 public:
  // `has_waited` is true for the ticks that were here when Release was called.
  using Sink = std::function<void(SealedTick, bool has_waited)>;

  explicit TickHold(Sink sink) : sink_(std::move(sink)) {}

  // From now on ticks wait here. Beyond `capacity_bytes` of them, Push waits too.
  void Hold(size_t capacity_bytes);

  void Push(SealedTick tick);

  // Returns when the ticks that waited have passed. Later ones pass at once.
  void Release();

  // If ticks are being held, drops them, and all that come until Release.
  void Discard();

 private:
  enum class State : uint8_t { kPassing, kHolding, kDiscarding };

  // Ends the holding if there is none.
  std::optional<SealedTick> TakeWaitingTick();

  Sink sink_;
  Mutex mutex_;
  Condition changed_;
  State state_ ABSL_GUARDED_BY(mutex_) = State::kPassing;
  size_t capacity_ ABSL_GUARDED_BY(mutex_) = 0;
  std::deque<SealedTick> waiting_ ABSL_GUARDED_BY(mutex_);
  size_t waiting_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace hostgraph
