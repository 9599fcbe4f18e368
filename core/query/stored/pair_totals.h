#pragma once

#include <span>

#include "core/query/conversations.h"
#include "core/query/pair_stream.h"

namespace hostgraph {

// What one pair's sums say. They are in the order of their keys.

struct EdgeOfPair {
  Activity traffic;
  TimeRange span = kNoTime;  // Empty if it has no traffic.
};

// As the lower host sees them.
inline PerDirection<EdgeOfPair> EdgesOf(std::span<const LabelSum> sums, const LabelFilter& labels) {
  PerDirection<EdgeOfPair> edges;
  const bool takes_all = labels.MatchesAll();
  for (const LabelSum& sum : sums) {
    if (!takes_all && !labels.Matches(sum.label)) continue;
    EdgeOfPair& edge = edges[sum.direction];
    edge.traffic += sum.traffic;
    edge.span = edge.span.Hull(sum.span);
  }
  return edges;
}

struct PairOfIds {
  HostId low = 0;
  HostId high = 0;
};

// `baseline` has the same pair's sums of another range, if any.
void ForEachConversationOf(PairOfIds hosts, std::span<const LabelSum> sums,
                           std::span<const LabelSum> baseline, const LabelFilter& labels,
                           ConversationVisitor visit);

}  // namespace hostgraph
