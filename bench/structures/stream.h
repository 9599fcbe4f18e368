#pragma once

#include <benchmark/benchmark.h>

#include <vector>

#include "core/structures/dolha/dolha.h"

// The benchmarks here are named TABLE/ROW, and their counters are the columns.
namespace hostgraph::bench {

// The records of the backbone trace, with dense ids for its hosts.
struct Stream {
  static const Stream& Get();

  std::vector<std::vector<Dolha::Update>> ticks;
  std::vector<Dolha::Update> edges;  // Each once, with its total weight, shuffled.
  size_t records = 0;
  uint32_t hosts = 0;
};

// Adds the column for an iteration that handles `count` items.
inline void CountNanoseconds(benchmark::State& state, size_t count) {
  state.counters["ns each"] = {
      static_cast<double>(count) / 1e9,
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

}  // namespace hostgraph::bench
