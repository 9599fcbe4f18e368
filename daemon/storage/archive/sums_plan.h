#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/time.h"
#include "daemon/storage/archive/sums_catalog.h"

namespace hostgraph {

// Where to read a range, so that each of its records counts once.
struct SumsPlan {
  // Further periods are read from the records, as the server limits the length of a query.
  static constexpr size_t kMostSums = 10'000;
  static constexpr size_t kMostGaps = 200;

  // What the question has to tell apart.
  struct Needs {
    bool hosts = true;  // If not, it reads `label_sums`.
    Duration step{};    // Zero if the whole range is one.
  };

  // Some minutes of an hour's `label_sums`.
  struct Part {
    friend bool operator==(const Part&, const Part&) = default;

    uint64_t id = 0;
    TimeRange range;
  };

  // `usable` is as SumsCatalog gives them.
  static SumsPlan For(TimeRange range, Needs needs, std::span<const PeriodSum> usable);

  std::vector<uint64_t> whole{};
  std::vector<Part> parts{};
  std::vector<TimeRange> gaps{};  // What is left for the records.
};

}  // namespace hostgraph
