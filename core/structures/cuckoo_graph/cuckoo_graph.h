#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/structures/batches.h"
#include "core/structures/cuckoo_graph/cuckoo_chain.h"
#include "core/structures/id_pool.h"

namespace hostgraph {

// The weighted graph of "CuckooGraph: A Scalable and Space-Time Efficient Data Structure for
// Large-Scale Dynamic Graphs". The L-CHT maps a vertex to its cell. The cell holds up to R = 3
// successors inline; a vertex with more has an S-CHT chain of its own.
//
// One instance holds one direction. Every 32-bit id is valid. Const methods may run side by side.
template <typename Weight, typename Tuning = CuckooTuning>
class CuckooGraph {
 public:
  static constexpr uint32_t kInlineSlots = 3;

  explicit CuckooGraph(uint64_t seed) : seed_(seed), cells_(seed) {}

  struct Update {
    uint32_t u = 0;
    uint32_t v = 0;
    Weight weight{};
  };

  // Brings into cache what up to kPrefetchBatch updates will touch. A lookup is a chain of up to
  // five dependent misses; each pass here takes all updates one link further.
  void PrefetchFor(std::span<const Update> batch) const {
    for (const Update& update : batch) cells_.PrefetchKeys(update.u);
    std::array<const Cell*, kPrefetchBatch> cells{};
    for (size_t i = 0; i < batch.size(); ++i) {
      cells[i] = cells_.Find(batch[i].u);
      if (cells[i] != nullptr) PrefetchWhole(*cells[i]);
    }
    std::array<std::pair<const Chain*, uint32_t>, kPrefetchBatch> storage;
    size_t count = 0;
    for (size_t i = 0; i < batch.size(); ++i) {
      if (cells[i] == nullptr || cells[i]->IsInline()) continue;
      storage[count] = {&ChainOf(*cells[i]), batch[i].v};
      storage[count++].first->PrefetchSelf();
    }
    const std::span chained(storage.data(), count);
    for (const auto& [chain, v] : chained) chain->PrefetchKeys(v);
  }

  // Adds to the weight of the edge from u to v, which is created if need be. Returns whether it
  // was.
  bool Add(uint32_t u, uint32_t v, Weight weight) {
    Cell* cell = cells_.Find(u);
    if (cell == nullptr) {
      cells_.Insert(u, {.degree = 1, .slots = {v}, .weights = {weight}});
    } else if (Weight* known = FindIn(*cell, v)) {
      *known += weight;
      return false;
    } else {
      AddSuccessor(*cell, v, weight);
    }
    ++edge_count_;
    return true;
  }

  // As Add, for up to kPrefetchBatch edges that are absent and differ. Each vertex is looked up
  // once.
  void AddAbsent(std::span<const Update> batch) {
    for (const Update& update : batch) cells_.PrefetchKeys(update.u);
    std::array<Cell*, kPrefetchBatch> storage{};
    const std::span cells(storage.data(), batch.size());
    for (size_t i = 0; i < batch.size(); ++i) {
      cells[i] = cells_.Find(batch[i].u);
      if (cells[i] != nullptr) PrefetchWhole(*cells[i]);
    }
    const auto is_chained = [](const Cell* cell) { return cell != nullptr && !cell->IsInline(); };
    for (const Cell* cell : cells) {
      if (is_chained(cell)) ChainOf(*cell).PrefetchSelf();
    }
    for (size_t i = 0; i < batch.size(); ++i) {
      if (is_chained(cells[i])) ChainOf(*cells[i]).PrefetchVacancy(batch[i].v);
    }
    for (size_t i = 0; i < batch.size(); ++i) {
      if (cells[i] == nullptr) continue;
      AddSuccessor(*cells[i], batch[i].v, batch[i].weight);
      ++edge_count_;
    }
    // New vertices come last, as they move the cells of others.
    for (size_t i = 0; i < batch.size(); ++i) {
      if (cells[i] == nullptr) Add(batch[i].u, batch[i].v, batch[i].weight);
    }
  }

  // As Add, for up to kPrefetchBatch vertices that have no edge yet and differ.
  void AddFirstEdges(std::span<const Update> batch) {
    std::array<uint32_t, kPrefetchBatch> vertices{};
    std::ranges::transform(batch, vertices.begin(), &Update::u);
    cells_.InsertAll({vertices.data(), batch.size()}, [&](size_t i, Cell& cell) {
      cell.degree = 1;
      cell.slots[0] = batch[i].v;
      cell.weights[0] = batch[i].weight;
    });
    edge_count_ += batch.size();
  }

  // The edge exists.
  void Erase(uint32_t u, uint32_t v) {
    Cell& cell = *cells_.Find(u);
    --edge_count_;
    if (cell.degree == 1) {
      cells_.Erase(u);
    } else if (cell.IsInline()) {
      const uint32_t slot = cell.SlotOf(v);
      --cell.degree;
      cell.slots[slot] = cell.slots[cell.degree];
      cell.weights[slot] = cell.weights[cell.degree];
    } else {
      ChangeChain(cell, [&](Chain& chain) { chain.Erase(v); });
      if (--cell.degree == kInlineSlots) MoveInline(cell);
    }
  }

  const Weight* Find(uint32_t u, uint32_t v) const {
    const Cell* cell = cells_.Find(u);
    return cell == nullptr ? nullptr : FindIn(*cell, v);
  }

  // These call the visitor until it returns false, and return whether it never did.
  template <typename Visitor>
  bool ForEachSuccessor(uint32_t u, Visitor&& visit) const {
    const Cell* cell = cells_.Find(u);
    return cell == nullptr || ForEachIn(*cell, visit);
  }

  template <typename Visitor>
  bool ForEachEdge(Visitor&& visit) const {
    return cells_.ForEach([&](uint32_t u, const Cell& cell) {
      return ForEachIn(cell, [&](uint32_t v, const Weight& weight) { return visit(u, v, weight); });
    });
  }

  size_t vertex_count() const { return cells_.size(); }
  size_t edge_count() const { return edge_count_; }
  size_t chain_count() const { return chain_ids_.size(); }

  size_t MemoryBytes() const {
    return cells_.MemoryBytes() + chain_bytes_ + (chain_count() * sizeof(Chain)) +
           (chains_.capacity() * sizeof(chains_[0])) + chain_ids_.MemoryBytes();
  }

  // The memory that `count` more edges can take in addition. Any chain may be the one that merges
  // its tables, which for a moment takes one and a half times its size again.
  size_t GrowthBytes(size_t count) const {
    const size_t new_chain = CuckooTable<Weight>::BytesFor(Chain::ShapeAt(0)[0]) + sizeof(Chain);
    return cells_.GrowthBytes(count) + (chain_bytes_ * 3 / 2) + (count * new_chain);
  }

 private:
  using Chain = CuckooChain<Weight, Tuning>;

  struct Cell {
    bool IsInline() const { return degree <= kInlineSlots; }
    uint32_t chain_id() const { return slots[0]; }

    // `degree` if v is not among the inline successors.
    uint32_t SlotOf(uint32_t v) const {
      uint32_t slot = 0;
      while (slot < degree && slots[slot] != v) ++slot;
      return slot;
    }

    uint32_t degree;
    std::array<uint32_t, kInlineSlots> slots;
    std::array<Weight, kInlineSlots> weights;
  };

  const Chain& ChainOf(const Cell& cell) const { return *chains_[cell.chain_id()]; }

  const Weight* FindIn(const Cell& cell, uint32_t v) const {
    if (!cell.IsInline()) return ChainOf(cell).Find(v);
    const uint32_t slot = cell.SlotOf(v);
    return slot < cell.degree ? &cell.weights[slot] : nullptr;
  }

  Weight* FindIn(Cell& cell, uint32_t v) {
    return const_cast<Weight*>(std::as_const(*this).FindIn(std::as_const(cell), v));
  }

  template <typename Visitor>
  bool ForEachIn(const Cell& cell, Visitor&& visit) const {
    if (!cell.IsInline()) return ChainOf(cell).ForEach(visit);
    for (uint32_t slot = 0; slot < cell.degree; ++slot) {
      if (!visit(cell.slots[slot], cell.weights[slot])) return false;
    }
    return true;
  }

  template <typename Change>
  void ChangeChain(const Cell& cell, Change change) {
    Chain& chain = *chains_[cell.chain_id()];
    chain_bytes_ -= chain.MemoryBytes();
    change(chain);
    chain_bytes_ += chain.MemoryBytes();
  }

  void AddSuccessor(Cell& cell, uint32_t v, Weight weight) {
    if (cell.degree < kInlineSlots) {
      cell.slots[cell.degree] = v;
      cell.weights[cell.degree] = weight;
    } else {
      if (cell.degree == kInlineSlots) MoveToChain(cell);
      ChangeChain(cell, [&](Chain& chain) { chain.Insert(v, weight); });
    }
    ++cell.degree;
  }

  void MoveToChain(Cell& cell) {
    const uint32_t id = chain_ids_.Acquire();
    chains_.resize(chain_ids_.limit());
    Chain& chain = *(chains_[id] = std::make_unique<Chain>(seed_));
    for (uint32_t slot = 0; slot < kInlineSlots; ++slot) {
      chain.Insert(cell.slots[slot], cell.weights[slot]);
    }
    chain_bytes_ += chain.MemoryBytes();
    cell.slots[0] = id;
  }

  void MoveInline(Cell& cell) {
    const uint32_t id = cell.chain_id();
    const Chain chain = std::move(*std::exchange(chains_[id], nullptr));
    chain_bytes_ -= chain.MemoryBytes();
    chain_ids_.Release(id);
    chains_.resize(chain_ids_.limit());
    if (chains_.size() < chains_.capacity() / 4) chains_.shrink_to_fit();
    uint32_t slot = 0;
    chain.ForEach([&](uint32_t v, const Weight& weight) {
      cell.slots[slot] = v;
      cell.weights[slot++] = weight;
      return true;
    });
  }

  uint64_t seed_;
  CuckooChain<Cell, Tuning> cells_;  // The L-CHT and its denylist.
  std::vector<std::unique_ptr<Chain>> chains_;
  IdPool chain_ids_;
  size_t chain_bytes_ = 0;
  size_t edge_count_ = 0;
};

}  // namespace hostgraph
