#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>

#include "daemon/inputs/flows/flow.h"

namespace hostgraph {

// How much of each flow has been counted, for exporters that report totals, so that each byte
// counts once. It forgets the flows that were quiet longest.
class RunningTotals {
 public:
  explicit RunningTotals(size_t memory_bytes) : generation_size_(memory_bytes / 256) {}

  // The flow's traffic is new, but a total may follow that repeats it.
  void AddDelta(uint64_t key, Flow& flow, PacketBatch& batch);

  // Replaces the flow's totals by what is new in them.
  void TakeNewOfTotal(uint64_t key, bool is_final, Flow& flow, PacketBatch& batch);

  // The next record with this key is of another flow.
  void Forget(uint64_t key) { recent_.erase(key); }

 private:
  struct Counted {
    Traffic forward;
    Traffic reverse;
    bool is_final = false;
  };

  Counted& Touch(uint64_t key, PacketBatch& batch);

  size_t generation_size_;
  boost::unordered_flat_map<uint64_t, Counted> recent_;
  boost::unordered_flat_map<uint64_t, Counted> older_;
};

}  // namespace hostgraph
