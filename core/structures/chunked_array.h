#pragma once

#include <cstdint>
#include <vector>

#include "core/structures/pages.h"

namespace hostgraph {

// An array that takes and returns memory a chunk at a time, so growing never copies it and never
// needs twice its size. Elements start as zero bits and do not move.
template <typename T>
class ChunkedArray {
 public:
  // One huge page, except for small elements: a table of a few would take too much.
  static constexpr uint32_t kChunkLength = sizeof(T) < 32 ? 1U << 15 : kHugePage / sizeof(T);
  static constexpr size_t kChunkBytes = kChunkLength * sizeof(T);

  // `index` was passed to Touch, and its chunk not released since.
  T& operator[](uint32_t index) { return chunks_[index / kChunkLength][index % kChunkLength]; }
  const T& operator[](uint32_t index) const {
    return chunks_[index / kChunkLength][index % kChunkLength];
  }

  bool Has(uint32_t index) const {
    return index / kChunkLength < chunks_.size() && !chunks_[index / kChunkLength].empty();
  }

  T& Touch(uint32_t index) {
    if (!Has(index)) [[unlikely]] {
      AddChunk(index / kChunkLength);
    }
    return (*this)[index];
  }

  void ReleaseChunkOf(uint32_t index) {
    if (!Has(index)) return;
    chunks_[index / kChunkLength] = {};
    --chunk_count_;
  }

  // Releases the chunks that hold nothing below `size`.
  void Truncate(uint32_t size) {
    while (chunks_.size() > ChunksFor(size)) {
      if (!chunks_.back().empty()) --chunk_count_;
      chunks_.pop_back();
    }
  }

  size_t MemoryBytes() const {
    return (chunk_count_ * kChunkBytes) + (chunks_.capacity() * sizeof(ZeroedArray<T>));
  }

  // The memory it would take in addition to hold every index below `size`.
  size_t GrowthBytes(size_t size) const {
    return ChunksFor(size) > chunk_count_ ? (ChunksFor(size) - chunk_count_) * kChunkBytes : 0;
  }

 private:
  static size_t ChunksFor(size_t size) { return (size + kChunkLength - 1) / kChunkLength; }

  void AddChunk(size_t chunk) {
    if (chunk >= chunks_.size()) chunks_.resize(chunk + 1);
    chunks_[chunk] = ZeroedArray<T>(kChunkLength);
    ++chunk_count_;
  }

  std::vector<ZeroedArray<T>> chunks_;
  size_t chunk_count_ = 0;
};

}  // namespace hostgraph
