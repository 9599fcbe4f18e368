#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/model/networks.h"
#include "core/model/sealed_tick.h"

namespace hostgraph {

// The bytes sent from each named network to each, since it was named.
class NetworkTotals {
 public:
  struct Pair {
    std::string src;
    std::string dst;
    uint64_t bytes = 0;
  };

  explicit NetworkTotals(const std::vector<Network>& networks);

  // Pairs whose names both remain keep their totals.
  void Rename(const std::vector<Network>& networks);

  void Apply(const SealedTick& tick);
  void Clear() { bytes_.assign(bytes_.size(), 0); }

  // Every pair, traffic or not, so that a counter exists before it first rises.
  std::vector<Pair> Pairs() const;

 private:
  NetworkMatcher matcher_;
  std::vector<std::string> names_;
  std::vector<uint64_t> bytes_;  // A row for each source network.
};

}  // namespace hostgraph
