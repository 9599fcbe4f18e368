#pragma once

#include <array>
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace hostgraph {

// The keys of one bucket's d = 8 cells.
struct alignas(32) KeyBucket {
  static constexpr uint32_t kCells = 8;

  // Bit i is set where keys[i] equals `key`.
  uint32_t MatchPortable(uint32_t key) const {
    uint32_t matches = 0;
    for (uint32_t cell = 0; cell < kCells; ++cell) matches |= (keys[cell] == key ? 1U : 0U) << cell;
    return matches;
  }

  uint32_t Match(uint32_t key) const {
#ifdef __SSE2__
    const __m128i wanted = _mm_set1_epi32(static_cast<int>(key));
    const auto* halves = reinterpret_cast<const __m128i*>(keys.data());
    const __m128i words = _mm_packs_epi32(_mm_cmpeq_epi32(_mm_load_si128(halves), wanted),
                                          _mm_cmpeq_epi32(_mm_load_si128(halves + 1), wanted));
    return static_cast<uint32_t>(_mm_movemask_epi8(_mm_packs_epi16(words, _mm_setzero_si128())));
#else
    return MatchPortable(key);
#endif
  }

  std::array<uint32_t, kCells> keys;
};

}  // namespace hostgraph
