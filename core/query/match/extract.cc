#include "core/query/match/extract.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace hostgraph {

void Extract::Fill(Reader read, uint64_t min_bytes, absl::FunctionRef<bool(const Record&)> wanted,
                   Budget& budget) {
  // A vector would need up to three times its size while it grows.
  std::pmr::deque<std::pair<Snapshot::Cell, Time>> sightings(ticks_.get_allocator());
  read([&](const Record& record) {
    if (!wanted(record)) return true;
    // A weight is what the edge has of `min_bytes`, plus one, for a snapshot drops weight zero.
    const Snapshot::Cell known = snapshot_.FindEdge(record.src, record.dst);
    const uint64_t weight = known == Snapshot::kNone ? 0 : snapshot_.edge(known).weight;
    const uint64_t missing = min_bytes + 1 - weight;
    const uint64_t added =
        std::min(std::min(record.traffic.bytes, min_bytes) + (weight == 0 ? 1 : 0), missing);
    sightings.emplace_back(
        snapshot_.Update(record.src, record.dst, record.tick.time_since_epoch().count(),
                         static_cast<int64_t>(added)),
        record.tick);
    return budget.Spend(4);
  });

  // A counting sort by cell, which keeps each edge's ticks in order.
  spans_.resize(snapshot_.edge_limit() + 2);
  for (const auto& [cell, tick] : sightings) ++spans_[cell + 2];
  std::partial_sum(spans_.begin(), spans_.end(), spans_.begin());
  ticks_.resize(sightings.size());
  for (const auto& [cell, tick] : sightings) ticks_[spans_[cell + 1]++] = tick;

  for (Snapshot::Cell cell = 0; cell < snapshot_.edge_limit(); ++cell) {
    const Snapshot::Edge& edge = snapshot_.edge(cell);
    if (static_cast<uint64_t>(edge.weight) > min_bytes) continue;
    snapshot_.Update(snapshot_.SrcOf(edge), snapshot_.DstOf(edge), edge.time, -edge.weight);
  }
}

void Extract::ForEach(Ends ends, TimeRange range, Budget& budget, CandidateVisitor visit) const {
  if (ends.src && ends.dst) {
    const Snapshot::Cell cell = snapshot_.FindEdge(*ends.src, *ends.dst);
    if (cell != Snapshot::kNone) Offer(cell, range, visit);
  } else if (ends.src || ends.dst) {
    const Direction direction = ends.src ? Direction::kOut : Direction::kIn;
    const Snapshot::Cell vertex = snapshot_.FindVertex(ends.src.value_or(ends.dst.value_or(0)));
    if (vertex == Snapshot::kNone) return;
    // The list is in order of each edge's latest tick, so it can be left at the range's start.
    for (Snapshot::Cell cell = snapshot_.vertex(vertex).sides[direction].newest;
         cell != Snapshot::kNone && Time(Duration(snapshot_.edge(cell).time)) >= range.from;
         cell = snapshot_.edge(cell).lists[direction].older) {
      if (!budget.Spend() || !Offer(cell, range, visit)) return;
    }
  } else {
    for (Snapshot::Cell cell = 0; cell < snapshot_.edge_limit() && budget.Spend(); ++cell) {
      if (snapshot_.edge(cell).weight > 0 && !Offer(cell, range, visit)) return;
    }
  }
}

size_t Extract::DegreeOf(HostId host, Direction direction) const {
  const Snapshot::Cell cell = snapshot_.FindVertex(host);
  return cell == Snapshot::kNone ? 0 : snapshot_.vertex(cell).sides[direction].degree;
}

bool Extract::Offer(Snapshot::Cell cell, TimeRange range, CandidateVisitor visit) const {
  const Ticks all = Ticks(ticks_).subspan(spans_[cell], spans_[cell + 1] - spans_[cell]);
  const auto first = std::ranges::lower_bound(all, range.from);
  const Ticks ticks(first, std::lower_bound(first, all.end(), range.to));
  const Snapshot::Edge& edge = snapshot_.edge(cell);
  return ticks.empty() || visit(snapshot_.SrcOf(edge), snapshot_.DstOf(edge), ticks);
}

}  // namespace hostgraph
