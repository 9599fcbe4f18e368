#pragma once

#include <optional>
#include <vector>

#include "core/analytics/analytics_graph.h"
#include "core/graph/edge_changes.h"
#include "core/query/graph_view.h"

namespace hostgraph {

// Edges copied out of a view, so that they can be analysed while the view's tier moves on.
struct EdgeCopy {
  // With the view's own ids.
  static EdgeCopy Of(GraphView& view, const Filter& filter);

  // Gives the hosts dense ids in the order of their addresses.
  void Renumber();

  std::pmr::vector<AnalyticsGraph::Edge> edges;
  std::pmr::vector<Address> addresses;  // By id.
};

// An LSGraph whose vertices are hosts. For one thread at a time.
class HostGraph {
 public:
  HostGraph(EdgeCopy copy, ThreadTeam& team, std::pmr::memory_resource* memory)
      : memory_(memory),
        addresses_(std::move(copy.addresses)),
        graph_(std::move(copy.edges), team, memory) {}

  // For a graph that has the window's ids. Costs time in the number of changes, not of edges.
  void Follow(const EdgeChanges& changes, ThreadTeam& team);

  const AnalyticsGraph& graph() const { return graph_; }
  Address AddressOf(uint32_t vertex) const { return addresses_[vertex]; }
  std::optional<uint32_t> Find(Address host) const;
  size_t MemoryBytes() const {
    return graph_.MemoryBytes() + (addresses_.capacity() * sizeof(Address));
  }

 private:
  std::pmr::memory_resource* memory_;
  std::pmr::vector<Address> addresses_;
  AnalyticsGraph graph_;
};

}  // namespace hostgraph
