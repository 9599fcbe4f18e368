#include "core/query/stored/host_sums.h"

#include <utility>

namespace hostgraph {
namespace {

// What one pair adds for the host that sees its edges as `out` and `in`.
HostSums::Sum SumOf(const EdgeOfPair& out, const EdgeOfPair& in) {
  return {.totals = {.out = {.traffic = out.traffic, .peers = out.span.empty() ? 0U : 1U},
                     .in = {.traffic = in.traffic, .peers = in.span.empty() ? 0U : 1U}},
          .span = out.span.Hull(in.span)};
}

}  // namespace

void HostSums::Sum::Add(const Sum& other) {
  totals.out.traffic += other.totals.out.traffic;
  totals.out.peers += other.totals.out.peers;
  totals.in.traffic += other.totals.in.traffic;
  totals.in.peers += other.totals.in.peers;
  span = span.Hull(other.span);
}

void HostSums::Add(const SortedPair& pair, const PerDirection<EdgeOfPair>& edges) {
  Sum sum = SumOf(edges.out, edges.in);
  if (sum.span.empty()) return;
  if (pair.low != lower_host_) StoreLowerHost();
  lower_host_ = pair.low;
  lower_sum_.Add(sum);
  std::swap(sum.totals.out, sum.totals.in);
  sums_.Add(pair.high, sum);
}

bool HostSums::FinishReading(absl::FunctionRef<void(Address, const Sum&)> visit) {
  StoreLowerHost();
  return sums_.FinishTurn(visit);
}

void HostSums::StoreLowerHost() {
  if (!lower_sum_.span.empty()) sums_.Add(lower_host_, std::exchange(lower_sum_, {}));
}

}  // namespace hostgraph
