#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace hostgraph {

// Hands out the lowest free id. Ids in use thus gather at the low end, and the arrays that they
// index can shrink again after a flood.
class IdPool {
 public:
  uint32_t Acquire() {
    while (first_open_word_ < used_.size() && used_[first_open_word_] == ~uint64_t{0}) {
      ++first_open_word_;
    }
    if (first_open_word_ == used_.size()) used_.push_back(0);
    const int bit = std::countr_one(used_[first_open_word_]);
    used_[first_open_word_] |= uint64_t{1} << bit;
    ++size_;
    return static_cast<uint32_t>((first_open_word_ * kWordBits) + bit);
  }

  void Release(uint32_t id) {
    used_[id / kWordBits] &= ~(uint64_t{1} << (id % kWordBits));
    --size_;
    while (!used_.empty() && used_.back() == 0) used_.pop_back();
    first_open_word_ = std::min({first_open_word_, id / kWordBits, used_.size()});
  }

  bool IsUsed(uint32_t id) const {
    return id / kWordBits < used_.size() && ((used_[id / kWordBits] >> (id % kWordBits)) & 1) != 0;
  }

  size_t size() const { return size_; }

  // Every id in use is below this.
  uint32_t limit() const {
    if (used_.empty()) return 0;
    return static_cast<uint32_t>((used_.size() * kWordBits) - std::countl_zero(used_.back()));
  }

  size_t MemoryBytes() const { return used_.capacity() * sizeof(uint64_t); }

 private:
  static constexpr size_t kWordBits = 64;

  std::vector<uint64_t> used_;
  size_t first_open_word_ = 0;
  size_t size_ = 0;
};

}  // namespace hostgraph
