#include "core/query/stored/host_sums.h"

#include <utility>

namespace hostgraph {
namespace {

void AddPeer(HostSums::Sum& sum, Direction side, const EdgeOfPair& edge) {
  if (edge.span.empty()) return;
  sum.totals[side].AddPeer(edge.traffic);
  sum.span = sum.span.Hull(edge.span);
}

}  // namespace

void HostSums::Add(const SortedPair& pair, const PerDirection<EdgeOfPair>& edges) {
  if (edges.out.span.empty() && edges.in.span.empty()) return;
  if (pair.low != lower_host_) StoreLowerHost();
  lower_host_ = pair.low;
  AddPeer(lower_sum_, Direction::kOut, edges.out);
  AddPeer(lower_sum_, Direction::kIn, edges.in);
  if (Sum* higher = sums_.FindOrAdd(pair.high)) {
    AddPeer(*higher, Direction::kIn, edges.out);
    AddPeer(*higher, Direction::kOut, edges.in);
  }
}

bool HostSums::FinishReading(absl::FunctionRef<void(Address, const Sum&)> visit) {
  StoreLowerHost();
  return sums_.FinishTurn(visit);
}

void HostSums::StoreLowerHost() {
  const Sum lower = std::exchange(lower_sum_, {});
  Sum* sum = lower.span.empty() ? nullptr : sums_.FindOrAdd(lower_host_);
  if (sum == nullptr) return;
  for (const Direction side : {Direction::kOut, Direction::kIn}) {
    sum->totals[side].traffic += lower.totals[side].traffic;
    sum->totals[side].peers += lower.totals[side].peers;
  }
  sum->span = sum->span.Hull(lower.span);
}

}  // namespace hostgraph
