#pragma once

#include <optional>
#include <vector>

#include "core/analytics/host_graph.h"
#include "core/query/listing.h"

// The kernels' results as lists of hosts. Equals are in the order of their addresses.
namespace hostgraph {

// What a kernel runs on, and with.
struct Analysis {
  const HostGraph& hosts;
  ThreadTeam& team;
  Budget& budget;
};

struct ScoredHost {
  Address host;
  double score = 0;
};

struct Scores {
  Listing<ScoredHost> listing;
  bool exact = true;
};

struct Component {
  size_t size = 0;
  std::vector<Address> hosts{};  // The lowest of them.
  uint32_t label = 0;
  Address lowest{};
};

inline constexpr size_t kHostsPerComponent = 20;

Scores RankByPageRank(const Analysis& analysis, std::optional<uint32_t> iterations, Page page);

// Without a source, from all of them; on a large graph from a sample, scaled up.
Scores RankByBetweenness(const Analysis& analysis, std::optional<Address> source, Page page);

// Largest first.
Listing<Component> ListComponents(const Analysis& analysis, Page page);

}  // namespace hostgraph
