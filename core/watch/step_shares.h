#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <cstdint>

#include "core/graph/host_table.h"

namespace hostgraph {

// Divides a watch's steps among the hosts that cause them. Any host may use what the watch has to
// spare. Beyond that it has a quarter of the watch's steps, and earns a quarter of what the watch
// earns. Several busy hosts get less each, so that together they still leave steps to the others.
class StepShares {
 public:
  // The watch has `allowed` steps for this tick, and has `earned` some since the tick before. It
  // has none to spare once only `reserve` are left.
  void BeginTick(uint64_t allowed, uint64_t earned, uint64_t reserve);

  // `spent` is what the watch has used in this tick.
  uint64_t Spare(uint64_t spent) const { return spent < spare_ ? spare_ - spent : 0; }
  uint64_t OwnStepsOf(HostId host, uint64_t spent) const;
  void Charge(HostId host, uint64_t steps);

  size_t MemoryBytes() const;

 private:
  uint64_t RepaymentOfEach(uint64_t earned) const;
  void ForgiveSmallDebts();

  uint64_t allowed_ = 0;
  uint64_t spare_ = 0;
  uint64_t share_ = 0;
  boost::unordered_flat_map<HostId, uint64_t> debts_;  // Steps used and not yet earned back.
};

}  // namespace hostgraph
