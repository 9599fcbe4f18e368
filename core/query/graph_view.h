#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <span>

#include "core/graph/coverage.h"
#include "core/graph/host_table.h"
#include "core/model/address.h"
#include "core/model/service.h"
#include "core/model/time.h"
#include "core/model/traffic.h"
#include "core/query/budget.h"

namespace hostgraph {

// The records that a question is about.
struct Filter {
  friend bool operator==(const Filter&, const Filter&) = default;

  TimeRange range{};  // Starts and ends on ticks.
  LabelFilter labels{};
};

// The edges that a question is about. An end that is not given may be any host.
struct Ends {
  static Ends Of(HostId host, Direction direction) {
    return direction == Direction::kOut ? Ends{.src = host} : Ends{.dst = host};
  }

  std::optional<HostId> src{};
  std::optional<HostId> dst{};
};

struct Record {
  // The far end, for someone who follows edges in `direction`.
  HostId peer(Direction direction) const { return direction == Direction::kOut ? dst : src; }

  Time tick;
  HostId src = 0;
  HostId dst = 0;
  Label label;
  Activity traffic;
};

struct EdgeTotals {
  HostId peer(Direction direction) const { return direction == Direction::kOut ? dst : src; }

  HostId src = 0;
  HostId dst = 0;
  Activity traffic;
  TimeRange span = kNoTime;  // As a ConversationPart's. Empty if the view does not know it yet.
};

// Some of one conversation's traffic. Its label says in which direction.
struct ConversationPart {
  HostId client = 0;
  HostId server = 0;
  Label label;
  Activity traffic;
  TimeRange span;  // It ends just after the start of the last tick.
};

struct HostSide {
  void AddPeer(Activity with_peer) {
    traffic += with_peer;
    ++peers;
  }

  Activity traffic;
  uint32_t peers = 0;
};

using HostTotals = PerDirection<HostSide>;

// The first and the last tick with traffic.
struct Seen {
  // For a span that ends just after the start of the last tick.
  static Seen In(TimeRange span) {
    return span.empty() ? Seen{} : Seen{.first = span.from, .last = span.to - Duration(1)};
  }

  std::optional<Time> first;
  std::optional<Time> last;
};

enum class Order : uint8_t { kAny, kOldestFirst, kNewestFirst };

// A host that a search goes on from, and the time in which its traffic counts.
struct Departure {
  HostId host = 0;
  TimeRange range{};
};

// The hosts at one end of some edges, and the times at which those had traffic.
struct Shortlist {
  Direction direction = Direction::kOut;
  std::pmr::vector<Address> hosts;  // Sorted. Empty if it is as quick to read all hosts.
  std::vector<TimeRange> times{};   // Rising.
  size_t sightings = 0;             // Grows with the traffic of those edges.
  size_t steps = 0;                 // What it costs to read the hosts' records.
};

class Ranker;
struct Scan;

// An exact tier, as one query sees it. Ids mean something only within one view. Every walk ends
// early once the budget is spent.
class GraphView {
 public:
  // Returns whether to go on.
  using RecordVisitor = absl::FunctionRef<bool(const Record&)>;
  using EdgeVisitor = absl::FunctionRef<void(const EdgeTotals&)>;
  using HostVisitor = absl::FunctionRef<void(HostId, const HostTotals&)>;
  using StepVisitor = absl::FunctionRef<void(HostId from, HostId to)>;
  using DepartureVisitor = absl::FunctionRef<void(size_t departure, const Record&)>;
  using ServiceVisitor = absl::FunctionRef<void(Service, Activity)>;
  using PartVisitor = absl::FunctionRef<void(const ConversationPart&)>;
  using StepSumVisitor = absl::FunctionRef<void(Time start, Activity)>;
  using EdgeTest = absl::FunctionRef<bool(HostId src, HostId dst)>;
  using SensorVisitor = absl::FunctionRef<void(std::string_view sensor, Activity)>;

  explicit GraphView(Budget& budget) : budget_(budget) {}
  GraphView(const GraphView&) = delete;
  GraphView& operator=(const GraphView&) = delete;
  virtual ~GraphView() = default;

  virtual Coverage Cover(TimeRange asked) = 0;

  // Nothing, if the tier knows that it has no traffic of the host.
  virtual std::optional<HostId> Find(Address host) = 0;
  virtual Address AddressOf(HostId host) const = 0;

  virtual void ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) = 0;

  // These visit each edge or host that has matching traffic once, in no particular order.
  virtual void ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) = 0;
  virtual void ForEachHost(const Filter& filter, HostVisitor visit) = 0;

  virtual HostTotals TotalsOf(HostId host, const Filter& filter) = 0;

  // Visits each step from a host of `frontier` to a peer, at least once.
  virtual void ForEachStep(std::span<const HostId> frontier, Direction direction,
                           const Filter& filter, StepVisitor visit);

  // Visits the records of each departure, in no particular order. Only their ends and ticks count,
  // and only one for each peer is sure to come: the first going out, and the last going in.
  virtual void ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                 const LabelFilter& labels, DepartureVisitor visit) = 0;

  // As ForEachEdge, for many edges of which both ends are given.
  virtual void ForEachOfEdges(std::span<const Ends> edges, const Filter& filter, EdgeVisitor visit);

  // A service may come several times, with parts of its sum.
  virtual void SumByService(Ends ends, const Filter& filter, ServiceVisitor visit);

  // Both directions, in no particular order. `ends` has the client as its source.
  virtual void ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit);

  // These return false if the view has no quicker way than its records, or knows no sensors. Steps
  // come oldest first, and sensors with most bytes first.
  virtual bool SumByStep(Ends /*ends*/, const Filter& /*filter*/, Duration /*step*/,
                         StepSumVisitor /*visit*/) {
    return false;
  }
  virtual bool SumBySensor(Ends /*ends*/, const Filter& /*filter*/, SensorVisitor /*visit*/) {
    return false;
  }

  // Reads all traffic once, for all that `scan` asks. Returns false if the view has no such way.
  // The ids that it gives pass with each visit, so that memory does not grow with the range.
  virtual bool ScanAll(const Scan& /*scan*/) { return false; }

  // Null, unless the store ranks by itself.
  virtual Ranker* ranker() { return nullptr; }

  // An id that lasts, for one that may pass.
  virtual HostId Keep(HostId host) { return host; }

  // Where to look for the edges that `allows` holds for, if the view can tell without their
  // records. The ids that `allows` gets may pass.
  virtual std::optional<Shortlist> FindShortlist(const Filter& /*filter*/, EdgeTest /*allows*/) {
    return std::nullopt;
  }

  // Oldest first. Records of other edges may come too.
  virtual void ForEachRecordOf(const Shortlist& /*shortlist*/, const Filter& filter,
                               RecordVisitor visit) {
    ForEachRecord({}, filter, Order::kOldestFirst, visit);
  }

  // When `ends` had traffic, if the view knows that without a walk.
  virtual std::optional<Seen> KnownTimes(Ends /*ends*/, const Filter& /*filter*/) {
    return std::nullopt;
  }

  // Cheap bounds, for choosing how to search.
  virtual size_t PeersAtMost(HostId host, Direction direction) = 0;
  virtual size_t RecordsAtMost(TimeRange range) = 0;

  Budget& budget() const { return budget_; }
  std::pmr::memory_resource* memory() const { return budget_.memory(); }

 private:
  Budget& budget_;
};

}  // namespace hostgraph
