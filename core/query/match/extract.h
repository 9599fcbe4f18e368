#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "core/query/graph_view.h"
#include "core/query/match/witness.h"
#include "core/structures/dolha/dolha_snapshot.h"

namespace hostgraph {

// An edge of the graph that may stand for a pattern edge. Returns whether to go on.
using CandidateVisitor = absl::FunctionRef<bool(HostId src, HostId dst, Ticks ticks)>;

// The candidates for one pattern edge, copied from a range into a Dolha snapshot (the paper's
// Algorithm 5). A search then meets each edge once, however many records it has.
class Extract {
 public:
  // Keeps the sums of the snapshot's signed weights from overflowing.
  static constexpr uint64_t kLargestMinBytes = uint64_t{1} << 36;

  explicit Extract(std::pmr::memory_resource* memory)
      : snapshot_(kFirstSize, kFirstSize, memory), spans_(memory), ticks_(memory) {}

  // Visits records, oldest first.
  using Reader = absl::FunctionRef<void(GraphView::RecordVisitor)>;

  // Copies the records that `wanted` holds for, then deletes the edges lighter than `min_bytes`.
  void Fill(Reader read, uint64_t min_bytes, absl::FunctionRef<bool(const Record&)> wanted,
            Budget& budget);

  // Visits the edges of `ends` that have ticks in `range`.
  void ForEach(Ends ends, TimeRange range, Budget& budget, CandidateVisitor visit) const;

  size_t edge_count() const { return snapshot_.edge_count(); }
  size_t DegreeOf(HostId host, Direction direction) const;

 private:
  using Snapshot = DolhaSnapshot<>;

  static constexpr size_t kFirstSize = 256;

  bool Offer(Snapshot::Cell cell, TimeRange range, CandidateVisitor visit) const;

  Snapshot snapshot_;
  std::pmr::vector<uint32_t> spans_;  // Cell i has the ticks from spans_[i] up to spans_[i + 1].
  std::pmr::vector<Time> ticks_;
};

}  // namespace hostgraph
