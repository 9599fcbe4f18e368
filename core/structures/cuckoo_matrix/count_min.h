#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/model/traffic.h"
#include "core/structures/hash.h"
#include "core/structures/pages.h"

namespace hostgraph {

// A sum that sticks at the largest value instead of wrapping to a small one.
inline Traffic SaturatingSum(Traffic a, Traffic b) {
  return {.bytes = a.bytes + std::min(b.bytes, UINT64_MAX - a.bytes),
          .packets = a.packets + std::min(b.packets, UINT64_MAX - a.packets)};
}

inline Traffic Lesser(Traffic a, Traffic b) {
  return {.bytes = std::min(a.bytes, b.bytes), .packets = std::min(a.packets, b.packets)};
}

// A count-min sketch of two rows, with conservative update. It never undercounts.
class CountMin {
 public:
  explicit CountMin(size_t bytes) : counters_(bytes / sizeof(Traffic)) {}

  void Add(uint64_t key, Traffic weight) {
    const Traffic total = SaturatingSum(Estimate(key), weight);
    for (const size_t index : IndexesOf(key)) {
      Traffic& counter = counters_[index];
      counter = {.bytes = std::max(counter.bytes, total.bytes),
                 .packets = std::max(counter.packets, total.packets)};
    }
  }

  void PrefetchCounters(uint64_t key) const {
    for (const size_t index : IndexesOf(key)) Prefetch(&counters_[index]);
  }

  Traffic Estimate(uint64_t key) const {
    const auto [first, second] = IndexesOf(key);
    return Lesser(counters_[first], counters_[second]);
  }

  size_t MemoryBytes() const { return counters_.MemoryBytes(); }

 private:
  std::array<size_t, 2> IndexesOf(uint64_t key) const {
    const uint64_t hash = Hasher::Scramble(~key);
    const auto width = static_cast<uint32_t>(counters_.size() / 2);
    return {Reduce(LowHalf(hash), width), size_t{width} + Reduce(HighHalf(hash), width)};
  }

  ZeroedArray<Traffic> counters_;
};

}  // namespace hostgraph
