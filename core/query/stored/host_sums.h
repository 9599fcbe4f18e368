#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "core/query/stored/pair_totals.h"
#include "core/query/sums_by_turns.h"

namespace hostgraph {

// Each host's totals, from pairs that come in order. If the hosts are too many to hold at once, it
// needs the same pairs again.
class HostSums {
 public:
  struct Sum {
    void Add(const Sum& other);

    HostTotals totals;
    TimeRange span = kNoTime;
  };

  explicit HostSums(const Budget& budget) : sums_(budget, /*shares=*/2) {}

  void Add(const SortedPair& pair, const PerDirection<EdgeOfPair>& edges);

  // Visits the hosts that this reading has finished. Returns whether another has to follow.
  bool FinishReading(absl::FunctionRef<void(Address, const Sum&)> visit);

  // The share of all readings that is done, given that of this one.
  double Progress(double of_reading) const { return sums_.Progress(of_reading); }

 private:
  void StoreLowerHost();

  SumsByTurns<Address, Sum> sums_;
  // A host's pairs with higher ones come together, and need only one lookup.
  Address lower_host_;
  Sum lower_sum_;
};

}  // namespace hostgraph
