#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <span>

#include "core/model/traffic.h"
#include "core/structures/cuckoo_matrix/count_min.h"
#include "core/structures/pages.h"

namespace hostgraph {

// A graph summary in fixed memory, after "Cuckoo Matrix: A High Efficient and Accurate Graph Stream
// Summarization on Limited Memory": m x m buckets of four cells, each with the fingerprints of an
// edge's ends and its weight. No estimate is ever below the truth.
//
// An edge lives in the first of these that has room:
//  1. Its two home buckets, in its source's two rows and its destination's two columns.
//  2. Two buckets picked by the pair, anywhere. A hub's edges go here once its rows are full.
//  3. Count-min sketches, for whichever edge in those four buckets is lightest.
//
// Fingerprints must be evenly spread, as hashes are. Const methods may run side by side.
class CuckooMatrix {
 public:
  using Fingerprint = uint32_t;
  using EdgeVisitor = absl::FunctionRef<void(Fingerprint src, Fingerprint dst)>;

  struct Update {
    Fingerprint src = 0;
    Fingerprint dst = 0;
    Traffic weight;
  };

  static constexpr size_t kMinBytes = size_t{16} << 10;

  // Takes no more than `bytes`, which is at least kMinBytes.
  explicit CuckooMatrix(size_t bytes);

  void Add(std::span<const Update> updates);

  Traffic EdgeWeight(Fingerprint src, Fingerprint dst) const;
  Traffic VertexWeight(Fingerprint vertex, Direction direction) const;

  // Whether the vertex may have edges that are in no cell, and so are not visited.
  bool MayHaveSpilled(Fingerprint vertex, Direction direction) const;

  // How many buckets the two methods below read.
  size_t BucketsOf(Fingerprint vertex, Direction direction) const;
  size_t bucket_count() const { return buckets_.size(); }

  void ForEachEdgeOf(Fingerprint vertex, Direction direction, EdgeVisitor visit) const;
  void ForEachEdge(EdgeVisitor visit) const;

  uint64_t spill_count() const { return spill_count_; }
  size_t MemoryBytes() const;

 private:
  static constexpr int kByteBits = 37;
  static constexpr int kPacketBits = 24;

  struct Cell {
    Fingerprint end(Direction direction) const { return direction == Direction::kOut ? src : dst; }

    Fingerprint src;
    Fingerprint dst;
    uint64_t bytes : kByteBits;
    uint64_t packets : kPacketBits;
    bool used : 1;
    bool wide : 1;     // `bytes` is an index into wide_weights_.
    bool spilled : 1;  // The sketches may hold more of this edge.
  };

  static constexpr uint32_t kCells = 4;
  using Bucket = std::array<Cell, kCells>;
  using BucketPair = std::array<uint32_t, 2>;
  static_assert(sizeof(Bucket) == kCacheLine);

  // A vertex's two rows, or its two columns.
  std::array<uint32_t, 2> LinesOf(Fingerprint vertex) const;
  BucketPair HomeBuckets(Fingerprint src, Fingerprint dst) const;
  BucketPair AwayBuckets(Fingerprint src, Fingerprint dst) const;

  bool MayBeAway(Fingerprint vertex, Direction direction) const;
  void PrefetchAway(const Update& update) const;
  void MarkAway(const Cell& cell);

  const Cell* Find(Fingerprint src, Fingerprint dst) const;
  const Cell* FindIn(BucketPair buckets, Fingerprint src, Fingerprint dst) const;
  Cell* VacancyIn(BucketPair buckets);
  Cell* KickFrom(BucketPair buckets, bool allow_away);
  Cell* MakeRoom(const Update& update);
  Cell* SpillLighter(const Update& update, BucketPair home, BucketPair away);
  Cell NewCell(const Update& update);
  bool AddAtHome(const Update& update, BucketPair home);
  void AddOne(const Update& update);

  Traffic WeightOf(const Cell& cell) const;
  void AddTo(Cell& cell, Traffic weight);
  void Spill(const Update& update);
  Traffic SpilledWeight(Fingerprint src, Fingerprint dst) const;

  void ForEachCellOf(Fingerprint vertex, Direction direction,
                     absl::FunctionRef<void(const Cell&)> visit) const;

  CountMin spilled_edges_;
  PerDirection<CountMin> spilled_vertices_;
  PerDirection<ZeroedArray<uint64_t>> away_vertices_;  // Bit sets; a false hit only costs time.
  ZeroedArray<Traffic> wide_weights_;                  // For edges too heavy for a cell's fields.
  uint32_t side_;                                      // m
  ZeroedArray<Bucket> buckets_;
  size_t wide_count_ = 0;
  size_t used_cells_ = 0;
  uint64_t least_bytes_ = UINT64_MAX;  // That an edge had when it got its cell.
  uint64_t spill_count_ = 0;
};

}  // namespace hostgraph
