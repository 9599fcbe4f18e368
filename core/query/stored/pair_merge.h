#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <span>

#include "core/query/budget.h"
#include "core/query/pair_stream.h"
#include "core/query/record_source.h"

namespace hostgraph {

// One stream with the traffic of all. It holds nothing but their current pairs.
std::unique_ptr<PairStream> MergePairs(PairStreams streams);

// All traffic of these parts of `source`.
std::unique_ptr<PairStream> MergeParts(const RecordSource& source, std::span<const RangePart> parts,
                                       Budget& budget);

// Visits each pair that has traffic, with its sums in the order of their keys.
template <typename Visitor>
void ForEachPair(PairStream& stream, Budget& budget, Visitor visit) {
  LabelSums sums(budget.memory());
  while (!stream.done()) {
    const SortedPair pair = stream.pair();
    sums.Clear();
    stream.Take(sums);
    // A stream that ended early has left this pair's sums short.
    if (budget.shortfall()) return;
    if (!sums.empty()) visit(pair, sums.Finish());
  }
}

}  // namespace hostgraph
