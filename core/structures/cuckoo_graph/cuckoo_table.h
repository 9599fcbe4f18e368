#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "core/structures/hash.h"
#include "core/structures/key_bucket.h"
#include "core/structures/pages.h"

namespace hostgraph {

// The hash of a 32-bit key for every table of one chain.
inline uint64_t CuckooHash(uint32_t key, uint64_t seed) { return Hasher::Scramble(key ^ seed); }

// One cuckoo hash table of fixed size: two arrays of buckets, the first twice as long as the
// second. Each bucket has a bit for each cell in use, so no key has to mean "empty".
template <typename Value>
class CuckooTable {
 public:
  struct Entry {
    uint32_t key;
    Value value;
  };

  CuckooTable() = default;

  // `length`, the number of buckets in the first array, is a power of two.
  explicit CuckooTable(uint32_t length) : block_(BytesFor(length)), length_(length) {}

  static size_t BytesFor(uint32_t length) { return BucketsFor(length) * (kBucketBytes + 1); }

  void PrefetchKeys(uint64_t hash) const {
    Prefetch(&KeysOf(FirstBucket(hash)));
    Prefetch(&KeysOf(SecondBucket(hash)));
  }

  void PrefetchUse(uint64_t hash) const {
    Prefetch(&used()[FirstBucket(hash)]);
    Prefetch(&used()[SecondBucket(hash)]);
  }

  // Bit i stands for cell i of the key's first bucket, and bit 8 + i for that of its second.
  uint32_t Match(uint32_t key, uint64_t hash) const {
    return MatchIn(FirstBucket(hash), key) | (MatchIn(SecondBucket(hash), key) << kCells);
  }

  Value& ValueOfMatch(uint64_t hash, uint32_t bit) const {
    return ValueAt(BucketOfMatch(hash, bit), bit % kCells);
  }

  // Gives an absent key a cell, whose value the caller sets. Null if both its buckets are full.
  Value* Claim(uint32_t key, uint64_t hash) {
    // Taking the emptier bucket saves most kicks.
    const uint32_t first = FirstBucket(hash);
    const uint32_t second = SecondBucket(hash);
    return ClaimIn(kBitCounts[used()[second]] < kBitCounts[used()[first]] ? second : first, key);
  }

  // Adds an entry for which Claim found no cell. If `max_kicks` do not make room, returns the entry
  // that is left without one, which may be another.
  std::optional<Entry> KickIn(Entry entry, uint64_t seed, int max_kicks) {
    uint64_t hash = CuckooHash(entry.key, seed);
    uint32_t bucket = FirstBucket(hash);
    for (int kick = 0; kick < max_kicks; ++kick) {
      const uint32_t cell = PickVictim(bucket, seed, Hasher::Scramble(hash + kick) % kCells);
      std::swap(entry.key, KeysOf(bucket).keys[cell]);
      std::swap(entry.value, ValueAt(bucket, cell));
      hash = CuckooHash(entry.key, seed);
      bucket = OtherBucket(bucket, hash);
      if (Value* value = ClaimIn(bucket, entry.key)) {
        *value = entry.value;
        return std::nullopt;
      }
    }
    return entry;
  }

  // Returns whether the key was here.
  bool Erase(uint32_t key, uint64_t hash) {
    const uint32_t matches = Match(key, hash);
    if (matches == 0) return false;
    const auto bit = static_cast<uint32_t>(std::countr_zero(matches));
    const uint32_t bucket = BucketOfMatch(hash, bit);
    used()[bucket] &= static_cast<uint8_t>(~(1U << (bit % kCells)));
    KeysOf(bucket).keys[bit % kCells] = 0;
    --size_;
    return true;
  }

  // Calls `visit(key, value)` until it returns false. Returns whether it never did.
  template <typename Visitor>
  bool ForEach(Visitor&& visit) const {
    for (uint32_t bucket = 0; bucket < BucketsFor(length_); ++bucket) {
      for (uint32_t cells = used()[bucket]; cells != 0; cells &= cells - 1) {
        const auto cell = static_cast<uint32_t>(std::countr_zero(cells));
        if (!visit(KeysOf(bucket).keys[cell], std::as_const(ValueAt(bucket, cell)))) return false;
      }
    }
    return true;
  }

  uint32_t length() const { return length_; }
  size_t size() const { return size_; }
  size_t capacity() const { return BucketsFor(length_) * kCells; }
  size_t MemoryBytes() const { return block_.MemoryBytes(); }

 private:
  static constexpr size_t kCells = KeyBucket::kCells;
  static constexpr uint8_t kFull = 0xff;

  // The processors that a portable build runs on need not have an instruction for this.
  static constexpr auto kBitCounts = [] {
    std::array<uint8_t, kFull + 1> counts{};
    for (uint32_t bits = 0; bits <= kFull; ++bits)
      counts[bits] = static_cast<uint8_t>(std::popcount(bits));
    return counts;
  }();

  static constexpr size_t kValueBytes = kCells * sizeof(Value);
  static constexpr size_t kBucketBytes = kValueBytes + sizeof(KeyBucket);
  static constexpr bool kInterleaved = kBucketBytes == kCacheLine;
  static_assert(kValueBytes % alignof(KeyBucket) == 0);

  static size_t BucketsFor(uint32_t length) { return size_t{length} + (length / 2); }

  uint32_t FirstBucket(uint64_t hash) const { return LowHalf(hash) & (length_ - 1); }

  // A table of length one has no second array.
  uint32_t SecondBucket(uint64_t hash) const {
    return length_ == 1 ? 0 : length_ + (HighHalf(hash) & ((length_ / 2) - 1));
  }

  uint32_t OtherBucket(uint32_t bucket, uint64_t hash) const {
    return bucket == FirstBucket(hash) ? SecondBucket(hash) : FirstBucket(hash);
  }

  uint32_t BucketOfMatch(uint64_t hash, uint32_t bit) const {
    return std::array{FirstBucket(hash), SecondBucket(hash)}[bit / kCells];
  }

  // One block holds values, keys, and at its end each bucket's bits. Small values share a cache
  // line with their keys. Large ones come first, so that the keys lie close together.
  KeyBucket& KeysOf(uint32_t bucket) const {
    const size_t offset = kInterleaved
                              ? (bucket * kBucketBytes) + kValueBytes
                              : (BucketsFor(length_) * kValueBytes) + (bucket * sizeof(KeyBucket));
    return *reinterpret_cast<KeyBucket*>(&block_[offset]);
  }
  Value& ValueAt(uint32_t bucket, uint32_t cell) const {
    return reinterpret_cast<Value*>(
        &block_[bucket * (kInterleaved ? kBucketBytes : kValueBytes)])[cell];
  }
  uint8_t* used() const {
    return reinterpret_cast<uint8_t*>(&block_[BucketsFor(length_) * kBucketBytes]);
  }

  // Unused cells hold zero, so only for that key are the bits read.
  uint32_t MatchIn(uint32_t bucket, uint32_t key) const {
    const uint32_t matches = KeysOf(bucket).Match(key);
    if (key == 0) [[unlikely]] {
      return matches & used()[bucket];
    }
    return matches;
  }

  Value* ClaimIn(uint32_t bucket, uint32_t key) {
    if (used()[bucket] == kFull) return nullptr;
    const auto cell = static_cast<uint32_t>(std::countr_one(used()[bucket]));
    used()[bucket] |= static_cast<uint8_t>(1U << cell);
    KeysOf(bucket).keys[cell] = key;
    ++size_;
    return &ValueAt(bucket, cell);
  }

  // A resident whose other bucket has room, if there is one. Bits are cheaper to read than cells.
  uint32_t PickVictim(uint32_t bucket, uint64_t seed, uint32_t otherwise) const {
    for (uint32_t cell = 0; cell < kCells; ++cell) {
      const uint64_t hash = CuckooHash(KeysOf(bucket).keys[cell], seed);
      if (used()[OtherBucket(bucket, hash)] != kFull) return cell;
    }
    return otherwise;
  }

  mutable ZeroedArray<std::byte> block_;  // CuckooChain decides who may write to a value.
  uint32_t length_ = 0;
  uint32_t size_ = 0;
};

}  // namespace hostgraph
