#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "core/query/window_view.h"
#include "core/watch/step_shares.h"

namespace hostgraph {

// The window as a watch's search sees it: each host pays for the steps that it causes, and one that
// cannot pay shows only its newest records. Every match that is so missed has that host in it.
//
// A long walk along a host's list is paid by that host. The rest of a search is paid by whichever
// end of the record that it starts from has more peers.
class RationedView final : public GraphView {
 public:
  // Told of a host whose records are left out. It outlives the view.
  using CutSink = absl::FunctionRef<void(HostId)>;

  // A search or a walk of up to `free_steps` is charged to nobody.
  RationedView(const Window& window, Budget& budget, StepShares& shares, uint64_t free_steps,
               CutSink on_cut);

  // Runs the search that starts from this record, unless its payer has no steps left.
  void SearchFrom(const Record& start, absl::FunctionRef<void()> search);

  size_t PeersOf(HostId host) const;

  void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) override;

  Coverage Cover(TimeRange asked) override { return whole_.Cover(asked); }
  std::optional<HostId> Find(Address host) override { return whole_.Find(host); }
  Address AddressOf(HostId host) const override { return whole_.AddressOf(host); }
  void ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) override {
    whole_.ForEachEdge(ends, filter, visit);
  }
  void ForEachHost(const Filter& filter, HostVisitor visit) override {
    whole_.ForEachHost(filter, visit);
  }
  HostTotals TotalsOf(HostId host, const Filter& filter) override {
    return whole_.TotalsOf(host, filter);
  }
  void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                         const LabelFilter& labels, DepartureVisitor visit) override {
    whole_.ForEachRecordFrom(frontier, direction, labels, visit);
  }
  size_t PeersAtMost(HostId host, Direction direction) override {
    return whole_.PeersAtMost(host, direction);
  }
  size_t RecordsAtMost(TimeRange range) override { return whole_.RecordsAtMost(range); }

 private:
  HostId Payer() const;
  uint64_t UnpaidSteps() const;
  bool PayerCanGoOn();
  void WalkList(HostId host, Direction direction, const Filter& filter, RecordVisitor visit);

  WindowView whole_;
  const Dolha& dolha_;
  StepShares& shares_;
  uint64_t free_steps_;
  CutSink on_cut_;
  Record start_;
  uint64_t paid_until_ = 0;  // The budget's count up to which this search is free or paid for.
};

}  // namespace hostgraph
