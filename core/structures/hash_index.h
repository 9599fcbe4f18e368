#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "core/structures/key_bucket.h"
#include "core/structures/pages.h"

namespace hostgraph {

// Finds the id of a row in some other array by the hash of its key. Unlike a library map, it lets
// a caller with a batch of keys prefetch first the slots, then the rows.
//
// Linear probing over buckets of one cache line, at most 13/16 full. Slots keep the hash,
// so resizing never reads a row.
class HashIndex {
 public:
  explicit HashIndex(size_t expected_size = 0) : buckets_(BucketsFor(expected_size)) {}

  // In a well filled table, the search for a new key often goes on to the next bucket.
  void PrefetchSlot(uint32_t hash) const {
    Prefetch(&buckets_[Home(hash)]);
    if (size_ > buckets_.size() * (kSlots / 2 + 1)) Prefetch(&buckets_[Home(hash + 1)]);
  }

  // The first id with this hash for which `is_match` holds.
  template <typename Predicate>
  std::optional<uint32_t> Find(uint32_t hash, Predicate is_match) const {
    for (size_t at = Home(hash);; at = Home(at + 1)) {
      const Bucket& bucket = buckets_[at];
      for (uint32_t slots = bucket.tags.Match(TagOf(hash)); slots != 0; slots &= slots - 1) {
        const uint32_t id = bucket.ids[std::countr_zero(slots)];
        if (is_match(id)) return id;
      }
      if (bucket.vacancies() != 0) return std::nullopt;
    }
  }

  // The id that Find will most likely return, or else zero. It takes no branch and reads no row.
  uint32_t Guess(uint32_t hash) const {
    const Bucket& bucket = buckets_[Home(hash)];
    const uint32_t slots = bucket.tags.Match(TagOf(hash));
    const uint32_t found = slots != 0 ? UINT32_MAX : 0;
    return bucket.ids[std::countr_zero(slots | (1U << (kSlots - 1)))] & found;
  }

  void Insert(uint32_t hash, uint32_t id) {
    if (++size_ > buckets_.size() * kUsedOfTwoBuckets / 2) Resize(buckets_.size() * 2);
    Place(TagOf(hash), id);
  }

  // The pair must be present.
  void Erase(uint32_t hash, uint32_t id) {
    for (size_t at = Home(hash);; at = Home(at + 1)) {
      for (uint32_t slots = buckets_[at].tags.Match(TagOf(hash)); slots != 0; slots &= slots - 1) {
        if (buckets_[at].ids[std::countr_zero(slots)] != id) continue;
        Vacate(at, std::countr_zero(slots));
        if (--size_ * 2 < buckets_.size() && buckets_.size() > kMinBuckets) {
          Resize(buckets_.size() / 2);
        }
        return;
      }
    }
  }

  void Clear() {
    std::ranges::fill(buckets_, Bucket{});
    size_ = 0;
  }

  // Whether it is the size that it would have grown to for this many ids.
  bool IsSizedFor(size_t size) const { return buckets_.size() == BucketsFor(size); }

  size_t size() const { return size_; }
  size_t MemoryBytes() const { return buckets_.MemoryBytes(); }

  // The most memory that `count` more ids take in addition, even for a moment.
  size_t GrowthBytes(size_t count) const {
    const size_t buckets = BucketsFor(size_ + count);
    return buckets > buckets_.size() ? buckets * sizeof(Bucket) : 0;
  }

 private:
  static constexpr uint32_t kSlots = KeyBucket::kCells;
  static constexpr size_t kUsedOfTwoBuckets = 13;  // On average, at the most.
  static constexpr size_t kMinBuckets = 2;

  struct Bucket {
    uint32_t vacancies() const { return tags.Match(0); }

    KeyBucket tags;
    std::array<uint32_t, kSlots> ids;
  };

  // Never zero, and with the hash's home.
  static uint32_t TagOf(uint32_t hash) { return hash | (1U << 31); }

  static size_t BucketsFor(size_t size) {
    return std::bit_ceil(
        std::max(((2 * size) + kUsedOfTwoBuckets - 1) / kUsedOfTwoBuckets, kMinBuckets));
  }

  size_t Home(size_t hash) const { return hash & (buckets_.size() - 1); }

  void Place(uint32_t tag, uint32_t id) {
    size_t at = Home(tag);
    while (buckets_[at].vacancies() == 0) at = Home(at + 1);
    const int slot = std::countr_zero(buckets_[at].vacancies());
    buckets_[at].tags.keys[slot] = tag;
    buckets_[at].ids[slot] = id;
  }

  // A search ends at the first bucket with a vacancy, so what had to pass this one moves up.
  void Vacate(size_t hole, uint32_t hole_slot) {
    bool was_full = buckets_[hole].vacancies() == 0;
    buckets_[hole].tags.keys[hole_slot] = 0;
    for (size_t at = Home(hole + 1); was_full; at = Home(at + 1)) {
      Bucket& bucket = buckets_[at];
      was_full = bucket.vacancies() == 0;
      for (uint32_t slot = 0; slot < kSlots; ++slot) {
        const uint32_t tag = bucket.tags.keys[slot];
        if (tag == 0 || Home(at - tag) < Home(at - hole)) continue;
        buckets_[hole].tags.keys[hole_slot] = std::exchange(bucket.tags.keys[slot], 0);
        buckets_[hole].ids[hole_slot] = bucket.ids[slot];
        hole = at;
        hole_slot = slot;
        break;
      }
    }
  }

  void Resize(size_t buckets) {
    const ZeroedArray<Bucket> old = std::exchange(buckets_, ZeroedArray<Bucket>(buckets));
    for (const Bucket& bucket : old) {
      for (uint32_t used = bucket.vacancies() ^ 0xffU; used != 0; used &= used - 1) {
        Place(bucket.tags.keys[std::countr_zero(used)], bucket.ids[std::countr_zero(used)]);
      }
    }
  }

  ZeroedArray<Bucket> buckets_;
  size_t size_ = 0;
};

}  // namespace hostgraph
