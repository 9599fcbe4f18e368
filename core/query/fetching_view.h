#pragma once

#include "core/query/outside_view.h"

namespace hostgraph {

// The graph of a store that gives records. It fetches only the hosts that a query asks about, and
// holds sums rather than records.
class FetchingView final : public OutsideView {
 public:
  FetchingView(const RecordSource& source, Budget& budget) : OutsideView(budget), source_(source) {}

  Coverage Cover(TimeRange asked) override { return source_.Cover(asked); }

  void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) override;
  void ForEachHost(const Filter& filter, HostVisitor visit) override;
  HostTotals TotalsOf(HostId host, const Filter& filter) override;
  void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                         const LabelFilter& labels, DepartureVisitor visit) override;
  size_t RecordsAtMost(TimeRange range) override { return source_.RecordsAtMost(range); }

 private:
  void Fetch(Ends ends, TimeRange range, const LabelFilter& labels,
             absl::FunctionRef<void(const Record&)> visit);
  Sums SumEdges(Ends ends, const Filter& filter) override;

  const RecordSource& source_;
};

}  // namespace hostgraph
