#pragma once

#include <optional>

#include "core/graph/tick_hold.h"

namespace hostgraph {

// Stands between the intake and the tiers, so that capture can start before the history is
// restored. Ticks wait here until then. It also joins this run to the last one: the time between
// them becomes a gap, and no tick goes back behind what is stored. Thread-safe; Push is for one
// thread at a time.
class TickGate {
 public:
  // `has_waited` is true for the ticks that were here when the gate opened.
  using Sink = TickHold::Sink;

  struct Seam {
    std::optional<Time> stored_clock{};  // The last run's.
    Gap downtime{};
    std::optional<Time> rewind_to{};  // Set if the clock was set back too far to wait for it.
  };

  TickGate(Duration resolution, size_t capacity_bytes, Sink sink);

  // Waits while the gate is shut and full. The kernel then drops packets, which counts as any drop.
  void Push(SealedTick tick) { hold_.Push(std::move(tick)); }

  // Returns when the ticks that waited have passed.
  void Open(const Seam& seam);

  // Unless it is open, the gate discards all ticks from now on. The next run finds their time
  // missing.
  void GiveUp() { hold_.Discard(); }

 private:
  void Pass(SealedTick tick, bool has_waited);

  Duration resolution_;

  Sink sink_;
  TickHold hold_;

  // These belong to Open until the gate is open, and then to Push.
  Time last_stored_tick_ = Time::min();
  GapList untold_;
};

}  // namespace hostgraph
