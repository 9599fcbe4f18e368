#pragma once

#include <algorithm>
#include <bit>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include "core/query/budget.h"
#include "core/structures/batches.h"
#include "core/structures/hash.h"

namespace hostgraph {

// A table of sums that keeps to a share of the queries' memory, however many keys there are. It
// holds the keys whose hashes lie in one interval. When it is full, it halves the interval and lets
// the others go: they have their turn in a later reading of the same traffic.
//
// A Sum has Add(const Part&). Parts are added in batches, so that their cache misses overlap: with
// a library's map, those took 40% of an overview.
template <typename Key, typename Sum, typename Part = Sum>
class SumsByTurns {
 public:
  // It takes one in `shares` parts of the memory.
  SumsByTurns(const Budget& budget, size_t shares)
      : capacity_(
            std::clamp<size_t>(budget.memory_limit() / shares / kBytesPerEntry, 1, INT32_MAX)),
        chunk_bits_(std::min(static_cast<int>(std::bit_width(capacity_ / 16)), kMostChunkBits)),
        chunks_(budget.memory()),
        slots_(kLeastSlots, budget.memory()) {}

  void Add(const Key& key, const Part& part) {
    const uint64_t hash = HashOf(key);
    if (!IsDue(hash)) return;
    Prefetch(&slots_[HomeOf(hash)]);
    waiting_.push_back({.key = key, .hash = hash, .part = part});
    if (waiting_.size() == kPrefetchBatch) AddWaiting();
  }

  // The share of all turns that is done, given that of this one.
  double Progress(double of_turn) const {
    return (static_cast<double>(first_) + (of_turn * static_cast<double>(width_))) / kHashes;
  }

  // Visits this turn's keys and sums. Returns whether another turn has to follow.
  template <typename Visitor>
  bool FinishTurn(Visitor visit) {
    AddWaiting();
    for (const auto& chunk : chunks_) {
      for (const auto& [key, sum] : chunk) visit(key, sum);
    }
    chunks_.clear();
    size_ = 0;
    std::ranges::fill(slots_, Slot{});
    first_ += width_;
    return first_ < kHashes;
  }

 private:
  struct Entry {
    Key key;
    [[no_unique_address]] Sum sum;
  };

  struct Waiting {
    Key key;
    uint64_t hash;
    Part part;
  };

  // Of an index with linear probing, which is at most half full.
  struct Slot {
    uint32_t tag = 0;    // The low half of the hash.
    uint32_t place = 0;  // Counts from one.
  };

  static constexpr uint64_t kHashes = uint64_t{1} << 32;
  static constexpr size_t kLeastSlots = 16;
  static constexpr int kMostChunkBits = 15;
  static constexpr size_t kBytesPerEntry = sizeof(Entry) + (4 * sizeof(Slot));

  static uint64_t HashOf(const Key& key) { return Hasher::Scramble(boost::hash<Key>()(key)); }
  bool IsDue(uint64_t hash) const { return HighHalf(hash) - first_ < width_; }
  size_t HomeOf(uint64_t hash) const { return hash & (slots_.size() - 1); }

  Entry& At(uint32_t place) {
    return chunks_[(place - 1) >> chunk_bits_][(place - 1) & ((1U << chunk_bits_) - 1)];
  }

  // The key's slot, or else the empty one that it would take.
  Slot& SlotOf(const Key& key, uint64_t hash) {
    for (size_t at = HomeOf(hash);; at = HomeOf(at + 1)) {
      Slot& slot = slots_[at];
      if (slot.place == 0 || (slot.tag == LowHalf(hash) && At(slot.place).key == key)) return slot;
    }
  }

  void AddWaiting() {
    for (const Waiting& waiting : waiting_) {
      const Slot home = slots_[HomeOf(waiting.hash)];
      if (home.place != 0) PrefetchWhole(At(home.place));
    }
    for (const auto& [key, hash, part] : waiting_) {
      if (size_ >= capacity_ && width_ > 1) HalveInterval();
      if (!IsDue(hash)) continue;
      if (2 * size_ >= slots_.size()) MakeIndex(2 * slots_.size());
      Slot& slot = SlotOf(key, hash);
      if (slot.place == 0) slot = {.tag = LowHalf(hash), .place = Append({.key = key, .sum = {}})};
      At(slot.place).sum.Add(part);
    }
    waiting_.clear();
  }

  uint32_t Append(const Entry& entry) {
    if (size_ >> chunk_bits_ == chunks_.size()) {
      // The first grows as it fills, so that a small table stays small.
      chunks_.emplace_back().reserve(size_ == 0 ? 0 : size_t{1} << chunk_bits_);
    }
    chunks_.back().push_back(entry);
    return ++size_;
  }

  void HalveInterval() {
    width_ /= 2;
    auto old_chunks = std::move(chunks_);
    chunks_.clear();
    size_ = 0;
    for (auto& old_chunk : old_chunks) {
      for (const auto chunk = std::move(old_chunk); const Entry& entry : chunk) {
        if (IsDue(HashOf(entry.key))) Append(entry);
      }
    }
    MakeIndex(slots_.size());
  }

  void MakeIndex(size_t slots) {
    slots_.clear();
    slots_.shrink_to_fit();
    slots_.resize(slots);
    for (uint32_t place = 1; place <= size_; ++place) {
      const uint64_t hash = HashOf(At(place).key);
      SlotOf(At(place).key, hash) = {.tag = LowHalf(hash), .place = place};
    }
  }

  size_t capacity_;
  int chunk_bits_;
  uint64_t first_ = 0;
  uint64_t width_ = kHashes;
  uint32_t size_ = 0;
  std::pmr::vector<std::pmr::vector<Entry>> chunks_;  // So that growing never needs twice the room.
  std::pmr::vector<Slot> slots_;
  boost::container::static_vector<Waiting, kPrefetchBatch> waiting_;
};

}  // namespace hostgraph
