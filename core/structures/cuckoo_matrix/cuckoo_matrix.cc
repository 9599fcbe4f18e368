#include "core/structures/cuckoo_matrix/cuckoo_matrix.h"

#include <bit>
#include <cmath>

#include "core/structures/batches.h"

namespace hostgraph {
namespace {

// Memory is divided in 128 parts.
constexpr size_t kEdgeSketchParts = 8;
constexpr size_t kVertexSketchParts = 4;  // In each direction.
constexpr size_t kAwayParts = 1;          // In each direction.
constexpr size_t kWideParts = 2;
constexpr size_t kBucketParts =
    128 - kEdgeSketchParts - (2 * kVertexSketchParts) - (2 * kAwayParts) - kWideParts;

// In a matrix this full a kick rarely succeeds, and each try is a cache miss.
constexpr size_t kKickBelowPercent = 97;

constexpr size_t Share(size_t bytes, size_t parts) { return bytes / 128 * parts; }

ZeroedArray<uint64_t> AwaySet(size_t bytes) {
  return ZeroedArray<uint64_t>(Share(bytes, kAwayParts) / sizeof(uint64_t));
}

size_t AwayWord(const ZeroedArray<uint64_t>& set, uint32_t vertex) {
  return Reduce(vertex, static_cast<uint32_t>(set.size()));
}

uint64_t AwayBit(uint32_t vertex) { return uint64_t{1} << (vertex % 64); }

}  // namespace

CuckooMatrix::CuckooMatrix(size_t bytes)
    : spilled_edges_(Share(bytes, kEdgeSketchParts)),
      spilled_vertices_{.out = CountMin(Share(bytes, kVertexSketchParts)),
                        .in = CountMin(Share(bytes, kVertexSketchParts))},
      away_vertices_{.out = AwaySet(bytes), .in = AwaySet(bytes)},
      wide_weights_(Share(bytes, kWideParts) / sizeof(Traffic)),
      side_(static_cast<uint32_t>(std::sqrt(Share(bytes, kBucketParts) / sizeof(Bucket)))),
      buckets_(size_t{side_} * side_) {}

void CuckooMatrix::Add(std::span<const Update> updates) {
  ForEachBatch(updates, kPrefetchBatch, [&](std::span<const Update> batch) {
    std::array<BucketPair, kPrefetchBatch> homes;
    for (size_t i = 0; i < batch.size(); ++i) {
      homes[i] = HomeBuckets(batch[i].src, batch[i].dst);
      for (const uint32_t at : homes[i]) Prefetch(&buckets_[at]);
    }
    // Most edges are at home, or find room there. The others wait for their second pair of buckets.
    std::array<const Update*, kPrefetchBatch> others;
    size_t count = 0;
    for (size_t i = 0; i < batch.size(); ++i) {
      if (AddAtHome(batch[i], homes[i])) continue;
      others[count++] = &batch[i];
      PrefetchAway(batch[i]);
    }
    for (const Update* update : std::span(others).first(count)) AddOne(*update);
  });
}

Traffic CuckooMatrix::EdgeWeight(Fingerprint src, Fingerprint dst) const {
  const Cell* cell = Find(src, dst);
  if (cell == nullptr) return SpilledWeight(src, dst);
  return SaturatingSum(WeightOf(*cell), cell->spilled ? SpilledWeight(src, dst) : Traffic{});
}

Traffic CuckooMatrix::VertexWeight(Fingerprint vertex, Direction direction) const {
  Traffic total = spilled_vertices_[direction].Estimate(vertex);
  ForEachCellOf(vertex, direction,
                [&](const Cell& cell) { total = SaturatingSum(total, WeightOf(cell)); });
  return total;
}

bool CuckooMatrix::MayHaveSpilled(Fingerprint vertex, Direction direction) const {
  return spilled_vertices_[direction].Estimate(vertex) != Traffic{};
}

size_t CuckooMatrix::BucketsOf(Fingerprint vertex, Direction direction) const {
  return MayBeAway(vertex, direction) ? buckets_.size() : size_t{2} * side_;
}

void CuckooMatrix::ForEachEdgeOf(Fingerprint vertex, Direction direction, EdgeVisitor visit) const {
  ForEachCellOf(vertex, direction, [&](const Cell& cell) { visit(cell.src, cell.dst); });
}

void CuckooMatrix::ForEachEdge(EdgeVisitor visit) const {
  for (const Bucket& bucket : buckets_) {
    for (const Cell& cell : bucket) {
      if (cell.used) visit(cell.src, cell.dst);
    }
  }
}

size_t CuckooMatrix::MemoryBytes() const {
  return buckets_.MemoryBytes() + spilled_edges_.MemoryBytes() + wide_weights_.MemoryBytes() +
         (2 * (spilled_vertices_.out.MemoryBytes() + away_vertices_.out.MemoryBytes()));
}

// The paper's XOR needs m to be a power of two. Both lines follow from the fingerprint here, so any
// m will do.
std::array<uint32_t, 2> CuckooMatrix::LinesOf(Fingerprint vertex) const {
  const uint32_t first = Reduce(vertex, side_);
  const uint32_t second = first + 1 + Reduce(vertex << 16, side_ - 1);
  return {first, second < side_ ? second : second - side_};
}

inline CuckooMatrix::BucketPair CuckooMatrix::HomeBuckets(Fingerprint src, Fingerprint dst) const {
  const auto rows = LinesOf(src);
  const auto columns = LinesOf(dst);
  return {(rows[0] * side_) + columns[0], (rows[1] * side_) + columns[1]};
}

CuckooMatrix::BucketPair CuckooMatrix::AwayBuckets(Fingerprint src, Fingerprint dst) const {
  const uint64_t hash = Hasher::Scramble(Join(src, dst));
  return {Reduce(LowHalf(hash), side_ * side_), Reduce(HighHalf(hash), side_ * side_)};
}

bool CuckooMatrix::MayBeAway(Fingerprint vertex, Direction direction) const {
  const ZeroedArray<uint64_t>& set = away_vertices_[direction];
  return (set[AwayWord(set, vertex)] & AwayBit(vertex)) != 0;
}

void CuckooMatrix::PrefetchAway(const Update& update) const {
  for (const uint32_t at : AwayBuckets(update.src, update.dst)) Prefetch(&buckets_[at]);
  Prefetch(&away_vertices_.out[AwayWord(away_vertices_.out, update.src)]);
  Prefetch(&away_vertices_.in[AwayWord(away_vertices_.in, update.dst)]);
  if (spill_count_ == 0) return;
  spilled_edges_.PrefetchCounters(Join(update.src, update.dst));
  spilled_vertices_.out.PrefetchCounters(update.src);
  spilled_vertices_.in.PrefetchCounters(update.dst);
}

void CuckooMatrix::MarkAway(const Cell& cell) {
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    ZeroedArray<uint64_t>& set = away_vertices_[direction];
    set[AwayWord(set, cell.end(direction))] |= AwayBit(cell.end(direction));
  }
}

const CuckooMatrix::Cell* CuckooMatrix::Find(Fingerprint src, Fingerprint dst) const {
  if (const Cell* cell = FindIn(HomeBuckets(src, dst), src, dst)) return cell;
  if (!MayBeAway(src, Direction::kOut) || !MayBeAway(dst, Direction::kIn)) return nullptr;
  return FindIn(AwayBuckets(src, dst), src, dst);
}

inline const CuckooMatrix::Cell* CuckooMatrix::FindIn(BucketPair buckets, Fingerprint src,
                                                      Fingerprint dst) const {
  // One branch for all eight cells.
  uint32_t matches = 0;
#pragma GCC unroll 8
  for (uint32_t index = 0; index < 2 * kCells; ++index) {
    const Cell& cell = buckets_[buckets[index / kCells]][index % kCells];
    matches |= (Join(cell.dst, cell.src) == Join(dst, src) ? 1U : 0U) << index;
  }
  for (; matches != 0; matches &= matches - 1) {
    const auto index = static_cast<uint32_t>(std::countr_zero(matches));
    const Cell& cell = buckets_[buckets[index / kCells]][index % kCells];
    if (cell.used) return &cell;
  }
  return nullptr;
}

// Cells fill from the front and are never emptied, so the last one tells if a bucket is full.
inline CuckooMatrix::Cell* CuckooMatrix::VacancyIn(BucketPair buckets) {
  for (const uint32_t at : buckets) {
    if (buckets_[at].back().used) continue;
    ++used_cells_;
    return &buckets_[at][std::ranges::count_if(buckets_[at], [](Cell cell) { return cell.used; })];
  }
  return nullptr;
}

// Moves one resident of these full buckets to a vacancy of its own, and returns the cell it left.
CuckooMatrix::Cell* CuckooMatrix::KickFrom(BucketPair buckets, bool allow_away) {
  if (used_cells_ * 100 >= buckets_.size() * Bucket().size() * kKickBelowPercent) return nullptr;
  for (const uint32_t at : buckets) {
    for (const Cell& resident : buckets_[at]) {
      for (const uint32_t home : HomeBuckets(resident.src, resident.dst)) Prefetch(&buckets_[home]);
    }
  }
  for (const uint32_t at : buckets) {
    for (Cell& resident : buckets_[at]) {
      Cell* vacancy = VacancyIn(HomeBuckets(resident.src, resident.dst));
      if (vacancy == nullptr && allow_away) {
        vacancy = VacancyIn(AwayBuckets(resident.src, resident.dst));
        if (vacancy != nullptr) MarkAway(resident);
      }
      if (vacancy != nullptr) {
        *vacancy = resident;
        return &resident;
      }
    }
  }
  return nullptr;
}

// A cell, without weight, for an edge that has none. Null if the edge itself is the one to spill.
CuckooMatrix::Cell* CuckooMatrix::MakeRoom(const Update& update) {
  const BucketPair home = HomeBuckets(update.src, update.dst);
  const BucketPair away = AwayBuckets(update.src, update.dst);
  Cell* cell = VacancyIn(home);
  if (cell == nullptr) cell = KickFrom(home, /*allow_away=*/false);
  if (cell == nullptr) cell = VacancyIn(away);
  if (cell == nullptr) cell = KickFrom(away, /*allow_away=*/true);
  if (cell == nullptr) cell = SpillLighter(update, home, away);
  if (cell == nullptr) return nullptr;

  *cell = NewCell(update);
  if (FindIn(home, update.src, update.dst) == nullptr) MarkAway(*cell);
  return cell;
}

CuckooMatrix::Cell* CuckooMatrix::SpillLighter(const Update& update, BucketPair home,
                                               BucketPair away) {
  // The edges of a flood are all as light as can be, and need no search.
  if (update.weight.bytes <= least_bytes_) return nullptr;
  Cell* lightest = nullptr;
  uint64_t least = update.weight.bytes;
  for (const uint32_t at : {home[0], home[1], away[0], away[1]}) {
    for (Cell& cell : buckets_[at]) {
      if (WeightOf(cell).bytes >= least) continue;
      least = WeightOf(cell).bytes;
      lightest = &cell;
    }
  }
  if (lightest != nullptr) {
    Spill({.src = lightest->src, .dst = lightest->dst, .weight = WeightOf(*lightest)});
  }
  return lightest;
}

CuckooMatrix::Cell CuckooMatrix::NewCell(const Update& update) {
  least_bytes_ = std::min(least_bytes_, update.weight.bytes);
  return {.src = update.src,
          .dst = update.dst,
          .bytes = 0,
          .packets = 0,
          .used = true,
          .wide = false,
          .spilled = spill_count_ > 0 && SpilledWeight(update.src, update.dst) != Traffic{}};
}

// An edge goes away only from full buckets, and those stay full. A vacancy so proves it new.
inline bool CuckooMatrix::AddAtHome(const Update& update, BucketPair home) {
  Cell* cell = const_cast<Cell*>(FindIn(home, update.src, update.dst));
  if (cell == nullptr) {
    cell = VacancyIn(home);
    if (cell == nullptr) return false;
    *cell = NewCell(update);
  }
  AddTo(*cell, update.weight);
  return true;
}

void CuckooMatrix::AddOne(const Update& update) {
  Cell* cell = const_cast<Cell*>(Find(update.src, update.dst));
  if (cell == nullptr) cell = MakeRoom(update);
  if (cell == nullptr) {
    Spill(update);
  } else {
    AddTo(*cell, update.weight);
  }
}

Traffic CuckooMatrix::WeightOf(const Cell& cell) const {
  return cell.wide ? wide_weights_[cell.bytes]
                   : Traffic{.bytes = cell.bytes, .packets = cell.packets};
}

inline void CuckooMatrix::AddTo(Cell& cell, Traffic weight) {
  constexpr uint64_t kMaxBytes = (uint64_t{1} << kByteBits) - 1;
  constexpr uint64_t kMaxPackets = (uint64_t{1} << kPacketBits) - 1;
  const Traffic total = SaturatingSum(WeightOf(cell), weight);
  if (cell.wide) {
    wide_weights_[cell.bytes] = total;
  } else if (total.bytes <= kMaxBytes && total.packets <= kMaxPackets) {
    cell.bytes = total.bytes & kMaxBytes;
    cell.packets = total.packets & kMaxPackets;
  } else if (wide_count_ < wide_weights_.size()) {
    wide_weights_[wide_count_] = total;
    cell.bytes = wide_count_++ & kMaxBytes;
    cell.wide = true;
  } else {
    Spill({.src = cell.src, .dst = cell.dst, .weight = weight});
    cell.spilled = true;
  }
}

void CuckooMatrix::Spill(const Update& update) {
  spilled_edges_.Add(Join(update.src, update.dst), update.weight);
  spilled_vertices_.out.Add(update.src, update.weight);
  spilled_vertices_.in.Add(update.dst, update.weight);
  ++spill_count_;
}

// An edge cannot have spilled more than either of its ends did.
Traffic CuckooMatrix::SpilledWeight(Fingerprint src, Fingerprint dst) const {
  if (spill_count_ == 0) return {};
  return Lesser(spilled_edges_.Estimate(Join(src, dst)),
                Lesser(spilled_vertices_.out.Estimate(src), spilled_vertices_.in.Estimate(dst)));
}

void CuckooMatrix::ForEachCellOf(Fingerprint vertex, Direction direction,
                                 absl::FunctionRef<void(const Cell&)> visit) const {
  const auto search = [&](const Bucket& bucket) {
    for (const Cell& cell : bucket) {
      if (cell.end(direction) == vertex && cell.used) visit(cell);
    }
  };
  if (MayBeAway(vertex, direction)) {
    std::ranges::for_each(buckets_, search);
    return;
  }
  for (const uint32_t line : LinesOf(vertex)) {
    for (uint32_t step = 0; step < side_; ++step) {
      search(
          buckets_[direction == Direction::kOut ? (line * side_) + step : (step * side_) + line]);
    }
  }
}

}  // namespace hostgraph
