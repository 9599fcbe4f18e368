#pragma once

#include <array>
#include <span>

#include "core/graph/window.h"
#include "core/query/graph_view.h"

namespace hostgraph {

// Visits the records of a Dolha that a filter leaves, until the visitor returns false or the budget
// is spent. Only reads, so any number may run side by side.
//
// Each step along a list is a cache miss that depends on the one before. Where order does not
// matter, lists are therefore walked from both ends, and several at a time.
class DolhaWalk {
 public:
  DolhaWalk(const Dolha& dolha, const LabelFilter& labels, Budget& budget)
      : dolha_(dolha), labels_(labels), budget_(budget) {}

  // Along the shortest way that holds all records of `ends`.
  template <typename Visitor>
  void Along(Ends ends, TimeRange range, Order order, Visitor visit) const {
    if (ends.src && ends.dst) {
      const Dolha::Edge* edge = dolha_.FindEdge(*ends.src, *ends.dst);
      if (edge != nullptr) AlongList(Dolha::List::kTimeTravel, edge->records, range, order, visit);
    } else if (ends.src) {
      AlongList(Dolha::List::kOut, dolha_.vertex(*ends.src).out.records, range, order, visit);
    } else if (ends.dst) {
      AlongList(Dolha::List::kIn, dolha_.vertex(*ends.dst).in.records, range, order, visit);
    } else {
      AlongRing(range, order, visit);
    }
  }

  // Calls `visit(index of the departure, record)`.
  template <typename Visitor>
  void From(std::span<const Departure> frontier, Direction direction, Visitor visit) const {
    const Dolha::List list = direction == Direction::kOut ? Dolha::List::kOut : Dolha::List::kIn;
    std::array<std::pair<TwoEndedWalk, size_t>, kLanes> lanes;
    size_t busy = 0;
    for (size_t next = 0; (next < frontier.size() || busy > 0) && budget_.Spend();) {
      for (; busy < kLanes && next < frontier.size(); ++next) {
        if (next + kLanes < frontier.size()) Prefetch(&dolha_.vertex(frontier[next + kLanes].host));
        const auto& [host, range] = frontier[next];
        lanes[busy++] = {Begin(list, dolha_.vertex(host)[direction].records, range), next};
      }
      for (size_t lane = busy; lane-- > 0;) {
        auto offer = [&](const Dolha::Record& record) {
          visit(lanes[lane].second, record);
          return true;
        };
        if (!Close(lanes[lane].first, offer)) lanes[lane] = lanes[--busy];
      }
    }
  }

 private:
  static constexpr size_t kLanes = 12;

  // A walk from both ends of a list toward its middle.
  struct TwoEndedWalk {
    Dolha::Cursor rising;
    Dolha::Cursor falling;
    TimeRange range;
    uint32_t left = 0;
  };

  TwoEndedWalk Begin(Dolha::List list, const Dolha::Ends& ends, TimeRange range) const {
    if (ends.length == 0) return {};
    return {.rising = dolha_.Begin(list, ends, Dolha::End::kOldest),
            .falling = dolha_.Begin(list, ends, Dolha::End::kNewest),
            .range = range,
            .left = ends.length};
  }

  // One step from each end. Once either end is past the range, all of the range has been seen.
  template <typename Visitor>
  bool Close(TwoEndedWalk& walk, Visitor& visit) const {
    return Step(walk.rising, walk.range, walk.left, visit) &&
           Step(walk.falling, walk.range, walk.left, visit);
  }

  template <typename Visitor>
  bool Step(Dolha::Cursor& cursor, TimeRange range, uint32_t& left, Visitor& visit) const {
    if (left == 0 || !budget_.Spend()) return false;
    const Dolha::Record record = dolha_[cursor.at];
    const Time tick = TickOf(record);
    if (cursor.start == Dolha::End::kOldest ? tick >= range.to : tick < range.from) return false;
    if (--left > 0) dolha_.Advance(cursor);
    return (!range.Contains(tick) || !labels_.Matches(Label(record.label)) || visit(record)) &&
           left > 0;
  }

  template <typename Visitor>
  void AlongRing(TimeRange range, Order order, Visitor& visit) const {
    const size_t begin = dolha_.CountBefore(range.from.time_since_epoch().count());
    const size_t end = dolha_.CountBefore(range.to.time_since_epoch().count());
    for (size_t rank = begin; rank < end && budget_.Spend(); ++rank) {
      const size_t next = order == Order::kNewestFirst ? end - 1 - (rank - begin) : rank;
      const Dolha::Record record = dolha_[dolha_.PositionAt(next)];
      if (labels_.Matches(Label(record.label)) && !visit(record)) return;
    }
  }

  template <typename Visitor>
  void AlongList(Dolha::List list, const Dolha::Ends& ends, TimeRange range, Order order,
                 Visitor& visit) const {
    TwoEndedWalk walk = Begin(list, ends, range);
    Dolha::Cursor& cursor = order == Order::kOldestFirst ? walk.rising : walk.falling;
    while (order == Order::kAny ? Close(walk, visit) : Step(cursor, range, walk.left, visit)) {
    }
  }

  const Dolha& dolha_;
  const LabelFilter& labels_;
  Budget& budget_;
};

}  // namespace hostgraph
