#pragma once

#include <optional>
#include <utility>

#include "core/query/edge_selection.h"
#include "core/query/outside_view.h"
#include "core/query/stored/pair_scanner.h"
#include "core/query/stored/sum_reader.h"

namespace hostgraph {

// The graph of a store that gives records and sums of them. It fetches only the hosts that a query
// asks about, and reads all traffic as a stream.
class FetchingView final : public OutsideView {
 public:
  FetchingView(const RecordSource& source, Budget& budget, Confinement confinement = {})
      : OutsideView(budget),
        source_(source),
        confinement_(std::move(confinement)),
        reader_(source, budget),
        scanner_(source, budget) {}

  Coverage Cover(TimeRange asked) override { return source_.Cover(asked); }
  Address AddressOf(HostId host) const override {
    return PairScanner::IsPassing(host) ? scanner_.AddressOf(host) : OutsideView::AddressOf(host);
  }
  HostId Keep(HostId host) override {
    return PairScanner::IsPassing(host) ? IdOf(scanner_.AddressOf(host)) : host;
  }

  void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) override;
  void ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) override;
  void ForEachHost(const Filter& filter, HostVisitor visit) override;
  HostTotals TotalsOf(HostId host, const Filter& filter) override;
  void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                         const LabelFilter& labels, DepartureVisitor visit) override;
  void SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) override;
  void ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) override;
  bool SumByStep(Ends ends, const Filter& filter, Duration step, StepSumVisitor visit) override;
  bool ScanAll(const Scan& scan) override;
  std::optional<Shortlist> FindShortlist(const Filter& filter, EdgeTest allows) override;
  void ForEachRecordOf(const Shortlist& shortlist, const Filter& filter,
                       RecordVisitor visit) override;
  size_t RecordsAtMost(TimeRange range) override { return source_.RecordsAtMost(range); }

  // The share that is done, while its first scan is under way.
  std::optional<double> scan_progress() const { return scanner_.progress(); }

 private:
  // It points into `host`.
  RecordSource::Selection SelectionOf(Ends ends, Address& host) const;
  void ForEachSum(Ends ends, const Filter& filter, SumReader::Visitor visit);
  // Returns whether to go on.
  bool VisitSlice(const RecordSource::Selection& selection, TimeRange slice,
                  const LabelFilter& labels, Order order, RecordVisitor visit);
  Sums SumEdges(Ends ends, const Filter& filter) override;
  HostId IdAt(Direction end, const EdgeSum& sum);
  // As IdOf. Traffic comes pair by pair, so it remembers the last pair's hosts.
  HostId RecentIdOf(Address host, bool is_lower);

  const RecordSource& source_;
  Confinement confinement_;
  SumReader reader_;
  PairScanner scanner_;
  std::optional<std::pair<Address, HostId>> last_lower_;
  std::optional<std::pair<Address, HostId>> last_higher_;
};

}  // namespace hostgraph
