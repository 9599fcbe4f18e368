#pragma once

#include <compare>
#include <optional>
#include <span>
#include <vector>

#include "core/query/edge_selection.h"
#include "core/query/graph_view.h"
#include "core/query/listing.h"

namespace hostgraph {

struct HostPair {
  friend auto operator<=>(const HostPair&, const HostPair&) = default;

  Address src;
  Address dst;
};

struct ServiceTotals {
  Service service;
  Activity traffic;
};

// Most bytes first; equals by service.
bool IsHeavierService(const ServiceTotals& a, const ServiceTotals& b);

// Nothing, if either host has no traffic.
std::optional<Ends> FindEnds(GraphView& view, HostPair edge);

// Visits each edge once, in no particular order. Its ids may pass: see GraphView::Keep.
void ForEachSelectedEdge(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                         GraphView::EdgeVisitor visit);

// Makes a page of edges that come in any order: most bytes first, and equals by address.
class EdgeRanking {
 public:
  EdgeRanking(GraphView& view, Page page) : view_(view), ranking_(page, view.memory(), {&view}) {}

  void Add(const EdgeTotals& edge);
  Listing<EdgeTotals> Finish() && { return std::move(ranking_).Finish(); }

 private:
  struct HeaviestFirst {
    bool operator()(const EdgeTotals& a, const EdgeTotals& b) const;
    const GraphView* view;
  };

  GraphView& view_;
  Ranking<EdgeTotals, HeaviestFirst> ranking_;
};

// In an EdgeRanking's order.
Listing<EdgeTotals> ListEdges(GraphView& view, const Filter& filter, const EdgeSelection& selection,
                              Page page);

// Most bytes first.
std::pmr::vector<ServiceTotals> ServicesOf(GraphView& view, const Filter& filter, Ends edge);

Activity SumEdges(GraphView& view, const Filter& filter, std::span<const HostPair> edges);

}  // namespace hostgraph
