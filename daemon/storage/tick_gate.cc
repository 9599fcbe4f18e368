#include "daemon/storage/tick_gate.h"

#include <utility>

namespace hostgraph {

TickGate::TickGate(Duration resolution, size_t capacity_bytes, Sink sink)
    : resolution_(resolution),
      sink_(std::move(sink)),
      hold_([this](SealedTick tick, bool has_waited) { Pass(std::move(tick), has_waited); }) {
  hold_.Hold(capacity_bytes);
}

void TickGate::Open(const Seam& seam) {
  if (!seam.downtime.range.empty()) untold_.Add(seam.downtime.InWholeTicks(resolution_));
  if (seam.rewind_to) {
    sink_({.start = Floor(*seam.rewind_to, resolution_), .kind = SealedTick::Kind::kRewind}, true);
  } else if (seam.stored_clock) {
    last_stored_tick_ = Floor(*seam.stored_clock, resolution_);
  }
  hold_.Release();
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
