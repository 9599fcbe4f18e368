#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <deque>
#include <memory_resource>

#include "core/query/budget.h"
#include "core/structures/hash.h"

namespace hostgraph {

// A table of sums that keeps to a share of the queries' memory, however many keys there are. It
// holds the keys whose hashes lie in one interval. When it is full, it halves the interval and lets
// the others go: they have their turn in a later reading of the same traffic.
template <typename Key, typename Sum>
class SumsByTurns {
 public:
  // It takes one in `shares` parts of the memory.
  SumsByTurns(const Budget& budget, size_t shares)
      : capacity_(
            std::clamp<size_t>(budget.memory_limit() / shares / kBytesPerEntry, 1, INT32_MAX)),
        entries_(budget.memory()),
        index_(0, ByKey{&entries_}, ByKey{&entries_}, budget.memory()) {}
  SumsByTurns(const SumsByTurns&) = delete;
  SumsByTurns& operator=(const SumsByTurns&) = delete;
  ~SumsByTurns() = default;

  // Null unless it is the key's turn. Valid until the next call.
  Sum* FindOrAdd(const Key& key) {
    if (!IsDue(key)) return nullptr;
    if (const auto known = index_.find(key); known != index_.end()) return &entries_[*known].sum;
    if (entries_.size() >= capacity_ && width_ > 1) Halve();
    if (!IsDue(key)) return nullptr;
    entries_.push_back({.key = key, .sum = {}});
    index_.insert(static_cast<uint32_t>(entries_.size() - 1));
    return &entries_.back().sum;
  }

  // Visits this turn's keys and sums. Returns whether another turn has to follow.
  template <typename Visitor>
  bool FinishTurn(Visitor visit) {
    for (const auto& [key, sum] : entries_) visit(key, sum);
    index_.clear();
    entries_.clear();
    first_ += width_;
    return first_ < kHashes;
  }

 private:
  struct Entry {
    Key key;
    Sum sum;
  };

  // Hashes and compares keys, and places in `entries` as their keys.
  struct ByKey {
    using is_transparent = void;  // NOLINT(readability-identifier-naming): Boost looks for it.

    const Key& KeyOf(uint32_t place) const { return (*entries)[place].key; }
    static const Key& KeyOf(const Key& key) { return key; }

    size_t operator()(const auto& item) const { return boost::hash<Key>()(KeyOf(item)); }
    bool operator()(const auto& a, const auto& b) const { return KeyOf(a) == KeyOf(b); }

    const std::pmr::deque<Entry>* entries;
  };

  static constexpr uint64_t kHashes = uint64_t{1} << 32;
  // While the index grows, it has up to four slots for each entry.
  static constexpr size_t kBytesPerEntry = sizeof(Entry) + 24;

  bool IsDue(const Key& key) const {
    return width_ == kHashes ||
           HighHalf(Hasher::Scramble(boost::hash<Key>()(key))) - first_ < width_;
  }

  void Halve() {
    width_ /= 2;
    index_.clear();
    std::erase_if(entries_, [&](const Entry& entry) { return !IsDue(entry.key); });
    for (uint32_t place = 0; place < entries_.size(); ++place) index_.insert(place);
  }

  size_t capacity_;
  uint64_t first_ = 0;
  uint64_t width_ = kHashes;
  std::pmr::deque<Entry> entries_;
  boost::unordered_flat_set<uint32_t, ByKey, ByKey, std::pmr::polymorphic_allocator<uint32_t>>
      index_;
};

}  // namespace hostgraph
