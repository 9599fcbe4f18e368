#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/model/address.h"
#include "core/structures/hash.h"

namespace hostgraph {

// How many events each host has in each quota, in fixed memory: a count-min sketch. A count is
// never too low.
class HostTally {
 public:
  HostTally(size_t memory_bytes, uint64_t seed)
      : width_(std::max<size_t>(memory_bytes / kRows / sizeof(uint32_t), 1)),
        hasher_(seed),
        cells_(kRows * width_) {}

  void Add(uint64_t quota, Address host) {
    for (const size_t cell : CellsOf(quota, host)) ++cells_[cell];
  }

  void Remove(uint64_t quota, Address host) {
    for (const size_t cell : CellsOf(quota, host)) --cells_[cell];
  }

  uint32_t CountOf(uint64_t quota, Address host) const {
    uint32_t count = UINT32_MAX;
    for (const size_t cell : CellsOf(quota, host)) count = std::min(count, cells_[cell]);
    return count;
  }

  size_t MemoryBytes() const { return cells_.size() * sizeof(uint32_t); }

 private:
  static constexpr size_t kRows = 3;

  std::array<size_t, kRows> CellsOf(uint64_t quota, Address host) const {
    std::array<size_t, kRows> cells{};
    uint64_t hash = hasher_(hasher_(host.high, host.low), quota);
    for (size_t row = 0; row < kRows; ++row) {
      hash = Hasher::Scramble(hash);
      cells[row] = (row * width_) + (((hash >> 32) * width_) >> 32);
    }
    return cells;
  }

  size_t width_;
  Hasher hasher_;
  std::vector<uint32_t> cells_;
};

}  // namespace hostgraph
