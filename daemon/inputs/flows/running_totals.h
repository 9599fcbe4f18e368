#pragma once

#include <cstddef>
#include <cstdint>

#include "core/structures/aging_map.h"
#include "daemon/inputs/flows/flow.h"

namespace hostgraph {

// How much of each flow has been counted, for exporters that report totals, so that each byte
// counts once. It forgets the flows that were quiet longest.
class RunningTotals {
 public:
  explicit RunningTotals(size_t memory_bytes) : counted_(memory_bytes / 256) {}

  // The flow's traffic is new, but a total may follow that repeats it.
  void AddDelta(uint64_t key, Flow& flow, PacketBatch& batch);

  // Replaces the flow's totals by what is new in them.
  void TakeNewOfTotal(uint64_t key, bool is_final, Flow& flow, PacketBatch& batch);

  // The next record with this key is of another flow.
  void Forget(uint64_t key) { counted_.Erase(key); }

 private:
  struct Counted {
    Traffic forward;
    Traffic reverse;
    bool is_final = false;
  };

  Counted& Touch(uint64_t key, PacketBatch& batch);

  AgingMap<Counted> counted_;
};

}  // namespace hostgraph
