#pragma once

#include "core/connections/connection_table.h"
#include "core/connections/known_services.h"
#include "core/connections/listeners.h"
#include "core/model/sealed_tick.h"
#include "core/model/source_report.h"

namespace hostgraph {

// Decides who called whom, and whether it was answered, by the same rules for packets, flow records
// and log rows. docs/connections.md has those rules. Not thread-safe.
//
// It works in two steps, so that a reply in a later tick can count for an earlier one: first it
// observes the sightings of all open ticks, and then it judges those of the tick that seals.
class ConnectionTracker {
 public:
  struct Options {
    size_t memory_bytes = SIZE_MAX;
    std::vector<Service> services{};  // Known besides the built-in ones.
    uint64_t seed = 0;
  };

  struct Counters {
    CountsBy<Outcome> connections;
    ConnectionTable::Forgotten forgotten;
    uint64_t forgotten_listeners = 0;
  };

  explicit ConnectionTracker(const Options& options);

  // Each sighting comes here once, oldest tick first.
  void Observe(Sightings sightings);

  // Takes note of the packets that observed sightings have had since.
  void Refresh(Sightings sightings);

  // Writes a record for each of these sightings that has traffic, and returns their number. They
  // have been observed, and `records` has room for all.
  size_t Judge(Sightings sightings, std::span<TickRecord> records);

  // Keeps to its memory. `in_use` visits the connection of each sighting that is not yet judged.
  void SweepIfDue(Time now, ConnectionTable::InUse in_use) {
    if (table_.IsDueForSweep(now)) table_.Sweep(now, in_use);
  }

  // For a clock that was set back. No sighting waits to be judged.
  void ForgetConnections() { table_.Clear(); }

  Counters counters() const {
    return {.connections = counted_,
            .forgotten = table_.forgotten(),
            .forgotten_listeners = listeners_.forgotten()};
  }
  size_t MemoryBytes() const { return table_.MemoryBytes() + listeners_.MemoryBytes(); }

 private:
  // Also notes which end the sender is. Zero for a sighting that needs no connection.
  uint64_t KeyOf(const Sighting& sighting, SightingDetails& details) const;
  void ObserveOne(const Sighting& sighting, SightingDetails& details, uint64_t key);
  std::pair<uint8_t, ServerRule> ChooseServer(const Sighting& sighting,
                                              const SightingDetails& details) const;
  bool IsKnownService(Address host, uint8_t protocol, uint16_t port) const;
  TickRecord JudgeOne(const Sighting& sighting, const SightingDetails& details);

  Hasher hasher_;
  KnownServices known_;
  Listeners listeners_;
  ConnectionTable table_;
  CountsBy<Outcome> counted_;
};

}  // namespace hostgraph
