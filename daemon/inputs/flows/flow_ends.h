#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/model/time.h"

namespace hostgraph {

// Where the last record of each flow ended, for exporters that give a connection's original start
// in every update. It forgets the flows that were quiet longest.
class FlowEnds {
 public:
  explicit FlowEnds(size_t memory_bytes) : generation_size_(memory_bytes / 80) {}

  // Notes the end of a record, and returns that of the one before.
  std::optional<Time> Exchange(uint64_t key, Time end) {
    if (const auto known = recent_.find(key); known != recent_.end())
      return std::exchange(known->second, end);
    const auto old = older_.find(key);
    const auto before = old == older_.end() ? std::nullopt : std::optional(old->second);
    if (recent_.size() >= generation_size_) older_ = std::exchange(recent_, {});
    recent_[key] = end;
    return before;
  }

 private:
  size_t generation_size_;
  boost::unordered_flat_map<uint64_t, Time> recent_;
  boost::unordered_flat_map<uint64_t, Time> older_;
};

}  // namespace hostgraph
