#pragma once

#include <absl/functional/function_ref.h>

#include <span>

#include "core/query/pair_stream.h"
#include "daemon/storage/sums/periods.h"

namespace hostgraph {

using PairVisitor = absl::FunctionRef<void(const SortedPair&, std::span<const LabelSum>)>;

// Gives the content of one sum, in order. A day comes from the sums of its hours, where `source`
// has them.
void SumPeriod(const RecordSource& source, SumKey key, Budget& budget, PairVisitor visit);

}  // namespace hostgraph
