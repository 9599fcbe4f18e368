#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model/address.h"
#include "core/model/host_set.h"
#include "core/model/service.h"
#include "core/model/time.h"

namespace hostgraph {

// A small connected graph to look for. Different ends bind to different hosts.
struct Pattern {
  static constexpr size_t kMaxEdges = 8;
  static constexpr size_t kMaxEnds = kMaxEdges + 1;

  // A variable, or one host.
  struct End {
    bool Allows(Address address) const { return !confined_to || confined_to->Contains(address); }

    friend bool operator==(const End&, const End&) = default;

    std::string variable{};  // "?a"; empty for a host.
    Address host{};
    std::optional<HostSet> confined_to{};
  };

  struct Edge {
    friend bool operator==(const Edge&, const Edge&) = default;

    size_t src = 0;  // Indexes into `ends`.
    size_t dst = 0;
    LabelFilter labels{};
    uint64_t min_bytes = 0;  // Of the filtered total over the range.
  };

  friend bool operator==(const Pattern&, const Pattern&) = default;

  std::vector<End> ends;
  std::vector<Edge> edges;
  bool ordered = false;              // The witnesses' ticks never decrease in the order of `edges`.
  std::optional<Duration> within{};  // From the earliest witness to the latest.
};

// A pattern that is looked for in each tick. It has `within`.
struct Watch {
  friend bool operator==(const Watch&, const Watch&) = default;

  std::string name;
  Pattern pattern;
};

}  // namespace hostgraph
