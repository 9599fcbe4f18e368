#pragma once

#include <optional>
#include <vector>

#include "core/query/edges.h"
#include "core/query/graph_view.h"
#include "core/query/listing.h"

namespace hostgraph {

inline constexpr uint32_t kAnyHops = UINT32_MAX;

struct Hop {
  HostId src = 0;
  HostId dst = 0;
  std::optional<Time> time;  // A tick in which it had traffic.
};

using Path = std::pmr::vector<Hop>;

struct ReachedHost {
  HostId host = 0;
  uint32_t hops = 0;
  std::optional<Time> time{};  // For time-ordered searches.
};

// A path of the fewest hops, whatever their order in time. A known host reaches itself by no hops.
std::optional<Path> FindPath(GraphView& view, const Filter& filter, HostPair ends,
                             uint32_t max_hops);

// Whether all of the hop's traffic that `filter` leaves was refused or unanswered.
bool IsFailedAttempt(GraphView& view, Filter filter, const Hop& hop);

// Whether each hop has traffic no earlier than that of the hop before.
bool CanBeInOrder(GraphView& view, Filter filter, const Path& path);

// Nearest first, equals by address; without `start` itself.
Listing<ReachedHost> ListReachable(GraphView& view, const Filter& filter, Address start,
                                   Direction direction, uint32_t max_hops, Page page);

// The order of lists of reached hosts.
inline auto NearestFirst(const GraphView& view) {
  return [&view](const ReachedHost& a, const ReachedHost& b) {
    return a.hops != b.hops ? a.hops < b.hops : view.AddressOf(a.host) < view.AddressOf(b.host);
  };
}

}  // namespace hostgraph
