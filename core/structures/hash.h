#pragma once

#include <array>
#include <cstdint>

namespace hostgraph {

// A keyed multiply-and-fold hash. Whoever sends the traffic does not know the seed, and so cannot
// choose addresses that collide.
class Hasher {
 public:
  static constexpr uint64_t kOdd = 0x9e3779b97f4a7c15;

  explicit Hasher(uint64_t seed) {
    for (uint64_t& key : keys_) key = Fold(seed += kOdd, kOtherOdd) | 1;
  }

  uint64_t operator()(uint64_t a) const { return Fold(Fold(a ^ keys_[0], kOdd), kOtherOdd); }

  uint64_t operator()(uint64_t a, uint64_t b) const {
    return Fold(Fold(a ^ keys_[0], b ^ keys_[1]), kOdd);
  }

  uint64_t operator()(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e) const {
    return Fold(Fold(a ^ keys_[0], b ^ keys_[1]) ^ e, Fold(c ^ keys_[2], d ^ keys_[3]));
  }

  // For values that are secret or random already.
  static uint64_t Scramble(uint64_t value) { return Fold(Fold(value, kOdd) + kOdd, kOtherOdd); }

 private:
  static constexpr uint64_t kOtherOdd = 0xd1342543de82ef95;

  static uint64_t Fold(uint64_t a, uint64_t b) {
    const __uint128_t product = static_cast<__uint128_t>(a) * b;
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }

  std::array<uint64_t, 4> keys_{};
};

// Maps a hash evenly onto [0, size) without a division.
constexpr uint32_t Reduce(uint32_t hash, uint32_t size) {
  return static_cast<uint32_t>((uint64_t{hash} * size) >> 32);
}

constexpr uint32_t LowHalf(uint64_t value) { return static_cast<uint32_t>(value); }
constexpr uint32_t HighHalf(uint64_t value) { return static_cast<uint32_t>(value >> 32); }
constexpr uint64_t Join(uint32_t high, uint32_t low) { return (uint64_t{high} << 32) | low; }

}  // namespace hostgraph
