#pragma once

#include "core/graph/window.h"
#include "core/query/graph_view.h"

namespace hostgraph {

// Answers from CuckooGraph when a filter leaves the whole window, in time proportional to degree,
// and from Dolha's ring and lists otherwise. A search for connected hosts also uses CuckooGraph.
// The window does not change while the view lives.
class WindowView final : public GraphView {
 public:
  WindowView(const Window& window, Budget& budget)
      : GraphView(budget), window_(window), dolha_(window.records()) {}

  Coverage Cover(TimeRange asked) override { return window_.Cover(asked); }
  std::optional<HostId> Find(Address host) override { return window_.hosts().Find(host); }
  Address AddressOf(HostId host) const override { return window_.hosts()[host]; }

  void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) override;
  void ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) override;
  void ForEachHost(const Filter& filter, HostVisitor visit) override;
  HostTotals TotalsOf(HostId host, const Filter& filter) override;
  void ForEachStep(std::span<const HostId> frontier, Direction direction, const Filter& filter,
                   StepVisitor visit) override;
  void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                         const LabelFilter& labels, DepartureVisitor visit) override;

  size_t PeersAtMost(HostId host, Direction direction) override {
    return dolha_.vertex(host)[direction].degree;
  }
  size_t RecordsAtMost(TimeRange range) override;

 private:
  bool SpansWindow(TimeRange range) const;
  bool LeavesEverything(const Filter& filter) const;
  void ForEachIndexedEdge(Ends ends, EdgeVisitor visit);
  void SumAllEdges(const Filter& filter, EdgeVisitor visit);
  void SumEdgesOfHost(Ends ends, const Filter& filter, EdgeVisitor visit);

  const Window& window_;
  const Dolha& dolha_;
};

}  // namespace hostgraph
