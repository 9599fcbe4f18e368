#pragma once

#include <algorithm>
#include <array>

#include "core/model/address.h"
#include "core/structures/hash.h"
#include "core/structures/pages.h"

namespace hostgraph {

// The TCP ports on which each host has accepted a handshake. A cache of fixed size, which forgets
// those that accepted one longest ago.
class Listeners {
 public:
  static constexpr size_t kCapacity = size_t{1} << 17;

  explicit Listeners(uint64_t seed) : hasher_(seed), sets_(kCapacity / Set().size()) {}

  void Add(Address host, uint16_t port) {
    const uint64_t key = KeyOf(host, port);
    Set& set = sets_[IndexOf(key)];
    auto* place = std::ranges::find(set, key);
    if (place == set.end()) {
      --place;
      if (*place != 0) ++forgotten_;
    }
    *place = key;
    std::rotate(set.begin(), place, place + 1);
    is_empty_ = false;
  }

  bool Contains(Address host, uint16_t port) const {
    if (is_empty_) return false;
    const uint64_t key = KeyOf(host, port);
    return std::ranges::count(sets_[IndexOf(key)], key) > 0;
  }

  uint64_t forgotten() const { return forgotten_; }
  size_t MemoryBytes() const { return sets_.MemoryBytes(); }

 private:
  // Hashes, the newest first. Zero is none.
  using Set = std::array<uint64_t, 8>;

  uint64_t KeyOf(Address host, uint16_t port) const {
    return hasher_(hasher_(host.high, host.low), port) | 1;
  }
  size_t IndexOf(uint64_t key) const { return HighHalf(key) % sets_.size(); }

  Hasher hasher_;
  ZeroedArray<Set> sets_;
  bool is_empty_ = true;
  uint64_t forgotten_ = 0;
};

}  // namespace hostgraph
