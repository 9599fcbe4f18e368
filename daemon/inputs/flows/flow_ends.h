#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/model/time.h"
#include "core/structures/aging_map.h"

namespace hostgraph {

// Where the last record of each flow ended, for exporters that give a connection's original start
// in every update. It forgets the flows that were quiet longest.
class FlowEnds {
 public:
  explicit FlowEnds(size_t memory_bytes) : ends_(memory_bytes / 80) {}

  // Notes the end of a record, and returns that of the one before.
  std::optional<Time> Exchange(uint64_t key, Time end) {
    const Time before = std::exchange(ends_.Touch(key, Time::min()), end);
    return before == Time::min() ? std::nullopt : std::optional(before);
  }

 private:
  AgingMap<Time> ends_;
};

}  // namespace hostgraph
