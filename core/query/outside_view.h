#pragma once

#include "core/query/graph_view.h"
#include "core/query/record_source.h"

namespace hostgraph {

// What the views of stores outside memory share: a host gets its id when a query first meets it,
// and the times that the last listing learned are kept, so that its rows need no second fetch.
class OutsideView : public GraphView {
 public:
  explicit OutsideView(Budget& budget)
      : GraphView(budget),
        ids_(memory()),
        addresses_(memory()),
        edges_(memory()),
        spans_(memory()) {}

  HostId IdOf(Address host);

  std::optional<HostId> Find(Address host) override { return IdOf(host); }
  Address AddressOf(HostId host) const override { return addresses_[host]; }
  void ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) override;
  std::optional<Seen> KnownTimes(Ends ends, const Filter& filter) override;

  // Unknown. Fetching all of a host's edges costs little more than fetching one.
  size_t PeersAtMost(HostId /*host*/, Direction /*direction*/) override { return 1; }

 protected:
  struct Sum {
    Activity traffic;
    TimeRange span = kNoTime;  // It ends just after the start of the last tick.
  };
  using Sums = QueryMap<uint64_t, Sum>;

  virtual Sums SumEdges(Ends ends, const Filter& filter) = 0;

  size_t host_count() const { return addresses_.size(); }
  Record Publish(const TimedRecord& fetched);

  // A listing of hosts begins, and then notes each side of each of them that has traffic.
  void ForgetSpans(const Filter& filter);
  void NoteSpan(HostId host, Direction direction, TimeRange span);

 private:
  QueryMap<Address, HostId> ids_;
  std::pmr::vector<Address> addresses_;
  Filter filter_of_spans_;
  Sums edges_;
  std::pmr::vector<PerDirection<TimeRange>> spans_;
};

}  // namespace hostgraph
