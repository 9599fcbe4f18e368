#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/structures/batches.h"
#include "core/structures/cuckoo_graph/cuckoo_table.h"

namespace hostgraph {

struct CuckooTuning {
  static constexpr int kMaxKicks = 250;  // T
  static constexpr size_t kDenylistLimit = 16;
  static constexpr size_t kGrowAtPercent = 90;       // G
  static constexpr size_t kShrinkBelowPercent = 40;  // Lambda
};

// A map from 32-bit keys: up to R = 3 cuckoo tables that grow and shrink by Table II of the
// CuckooGraph paper, and a denylist for entries that found no cell. It serves both as the L-CHT
// and as a vertex's S-CHT chain. Insert and Erase invalidate pointers to values.
template <typename Value, typename Tuning = CuckooTuning>
class CuckooChain {
 public:
  static constexpr size_t kMaxTables = 3;
  using Shape = std::array<uint32_t, kMaxTables>;

  // The tables' lengths in a row of Table II, with n = 2. Zero stands for no table.
  static constexpr Shape ShapeAt(uint32_t row) {
    if (row == 0) return {2, 0, 0};
    const uint32_t half = 1U << ((row - 1) / 2);
    return {2 * half, half, row % 2 == 0 ? half : 0};
  }

  explicit CuckooChain(uint64_t seed) : seed_(seed) { tables_[0] = Table(ShapeAt(0)[0]); }

  void PrefetchSelf() const {
    Prefetch(&tables_);
    Prefetch(&row_);
  }

  void PrefetchKeys(uint32_t key) const {
    const uint64_t hash = CuckooHash(key, seed_);
    for (const Table& table : tables()) table.PrefetchKeys(hash);
  }

  // Only what an Insert of the key will read.
  void PrefetchVacancy(uint32_t key) const {
    const uint64_t hash = CuckooHash(key, seed_);
    const Table& table = tables_[OpenTable()];
    table.PrefetchKeys(hash);
    table.PrefetchUse(hash);
  }

  const Value* Find(uint32_t key) const {
    const uint64_t hash = CuckooHash(key, seed_);
    // All buckets are read before any is tested: their cache misses overlap, and no branch has to
    // guess the table.
    uint64_t matches = tables_[0].Match(key, hash);
    if (row_ > 0) matches |= tables_[1].Match(key, hash) << kMatchBits;
    if (TableCount() > 2) matches |= uint64_t{tables_[2].Match(key, hash)} << (2 * kMatchBits);
    if (matches != 0) {
      const auto bit = static_cast<uint32_t>(std::countr_zero(matches));
      return &tables_[bit / kMatchBits].ValueOfMatch(hash, bit % kMatchBits);
    }
    if (denylist_.empty()) return nullptr;
    const auto denied = std::ranges::find(denylist_, key, &Entry::key);
    return denied == denylist_.end() ? nullptr : &denied->value;
  }

  Value* Find(uint32_t key) { return const_cast<Value*>(std::as_const(*this).Find(key)); }

  // `key` is absent.
  void Insert(uint32_t key, const Value& value) {
    if (IsFull(size_++, capacity())) MoveTo(row_ + 1);
    Place(key, value);
    GrowWhileDenylistOverflows();
  }

  // Inserts up to kPrefetchBatch keys that are absent and differ. `fill(index, value)` writes each
  // value where it will stay.
  template <typename Fill>
  void InsertAll(std::span<const uint32_t> keys, Fill fill) {
    size_ += static_cast<uint32_t>(keys.size());
    while (size_ > 0 && IsFull(size_ - 1, capacity())) MoveTo(row_ + 1);
    PlaceAll(keys, fill);
    GrowWhileDenylistOverflows();
  }

  // `key` is present.
  void Erase(uint32_t key) {
    Remove(key);
    if (--size_ * 100 < capacity() * Tuning::kShrinkBelowPercent && row_ > 0) {
      MoveTo(row_ - 1);
      GrowWhileDenylistOverflows();
    }
  }

  // Calls `visit(key, value)` until it returns false. Returns whether it never did.
  template <typename Visitor>
  bool ForEach(Visitor&& visit) const {
    return std::ranges::all_of(tables(),
                               [&](const Table& table) { return table.ForEach(visit); }) &&
           std::ranges::all_of(denylist_,
                               [&](const Entry& entry) { return visit(entry.key, entry.value); });
  }

  size_t size() const { return size_; }
  size_t denied() const { return denylist_.size(); }
  Shape shape() const { return {tables_[0].length(), tables_[1].length(), tables_[2].length()}; }

  size_t capacity() const {
    return tables_[0].capacity() + tables_[1].capacity() + tables_[2].capacity();
  }

  size_t MemoryBytes() const {
    size_t bytes = denylist_.capacity() * sizeof(Entry);
    for (const Table& table : tables()) bytes += table.MemoryBytes() + kAllocatorOverhead;
    return bytes;
  }

  // The memory that `count` more entries take in addition, while old and new tables both exist.
  size_t GrowthBytes(size_t count) const {
    if (!IsFull(size_ + count, capacity())) return 0;
    const Shape next = ShapeAt(row_ + 1);
    const size_t added = Table::BytesFor(next[1]);
    const size_t next_step = next[0] == tables_[0].length() ? added : 3 * added;
    return next_step + (3 * count * sizeof(Entry));
  }

 private:
  using Table = CuckooTable<Value>;
  using Entry = typename Table::Entry;

  static constexpr uint32_t kMatchBits = 2 * KeyBucket::kCells;
  static constexpr size_t kAllocatorOverhead = kCacheLine;

  static bool IsFull(size_t size, size_t capacity) {
    return size * 100 >= capacity * Tuning::kGrowAtPercent;
  }

  std::span<const Table> tables() const { return {tables_.data(), TableCount()}; }
  std::span<Table> tables() { return {tables_.data(), TableCount()}; }
  size_t TableCount() const { return row_ == 0 ? 1 : 3 - (row_ % 2); }

  // Deletions make room in earlier tables, so these are filled first.
  size_t OpenTable() const {
    size_t index = 0;
    while (index + 1 < TableCount() && IsFull(tables_[index].size(), tables_[index].capacity())) {
      ++index;
    }
    return index;
  }

  void Place(uint32_t key, const Value& value) {
    Table& table = tables_[OpenTable()];
    if (Value* cell = table.Claim(key, CuckooHash(key, seed_))) [[likely]] {
      *cell = value;
    } else if (const auto homeless =
                   table.KickIn({.key = key, .value = value}, seed_, Tuning::kMaxKicks)) {
      denylist_.push_back(*homeless);
    }
  }

  // Each pass prefetches what the next one touches. Kicks come last, as they move other cells.
  template <typename Fill>
  void PlaceAll(std::span<const uint32_t> keys, Fill fill) {
    Table& table = tables_[OpenTable()];
    std::array<uint64_t, kPrefetchBatch> hashes;
    for (size_t i = 0; i < keys.size(); ++i) {
      hashes[i] = CuckooHash(keys[i], seed_);
      table.PrefetchKeys(hashes[i]);
      table.PrefetchUse(hashes[i]);
    }
    std::array<Value*, kPrefetchBatch> cells{};
    for (size_t i = 0; i < keys.size(); ++i) {
      cells[i] = table.Claim(keys[i], hashes[i]);
      if (cells[i] != nullptr) PrefetchWhole(*cells[i]);
    }
    for (size_t i = 0; i < keys.size(); ++i) {
      if (cells[i] != nullptr) fill(i, *cells[i]);
    }
    for (size_t i = 0; i < keys.size(); ++i) {
      if (cells[i] != nullptr) continue;
      Value value{};
      fill(i, value);
      Place(keys[i], value);
    }
  }

  void PlaceAllOf(const Table& old) {
    std::array<uint32_t, kPrefetchBatch> keys{};
    std::array<const Value*, kPrefetchBatch> values{};
    size_t count = 0;
    const auto flush = [&] {
      PlaceAll({keys.data(), std::exchange(count, 0)},
               [&](size_t i, Value& cell) { cell = *values[i]; });
    };
    old.ForEach([&](uint32_t key, const Value& value) {
      keys[count] = key;
      values[count++] = &value;
      if (count == kPrefetchBatch) flush();
      return true;
    });
    if (count > 0) flush();
  }

  void Remove(uint32_t key) {
    const uint64_t hash = CuckooHash(key, seed_);
    for (Table& table : tables()) {
      if (table.Erase(key, hash)) return;
    }
    denylist_.erase(std::ranges::find(denylist_, key, &Entry::key));
  }

  // Tables that have the same length in the new row stay. The entries of the others, and those on
  // the denylist, are placed afresh.
  void MoveTo(uint32_t row) {
    row_ = row;
    const Shape lengths = ShapeAt(row);
    std::array<Table, kMaxTables> retired;
    for (size_t i = 0; i < kMaxTables; ++i) {
      if (tables_[i].length() == lengths[i]) continue;
      retired[i] = std::exchange(tables_[i], lengths[i] == 0 ? Table() : Table(lengths[i]));
    }
    for (const Entry& entry : std::exchange(denylist_, {})) Place(entry.key, entry.value);
    for (const Table& table : retired) PlaceAllOf(table);
  }

  void GrowWhileDenylistOverflows() {
    while (denylist_.size() > Tuning::kDenylistLimit) MoveTo(row_ + 1);
  }

  std::array<Table, kMaxTables> tables_;
  uint64_t seed_;
  uint32_t row_ = 0;
  uint32_t size_ = 0;
  std::vector<Entry> denylist_;
};

}  // namespace hostgraph
