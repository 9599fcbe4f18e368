#include "core/query/reach.h"

#include <algorithm>

#include "core/query/seen.h"

namespace hostgraph {
namespace {

// A breadth-first search, one frontier at a time.
class Search {
 public:
  Search(GraphView& view, const Filter& filter, HostId start, Direction direction)
      : view_(view),
        filter_(filter),
        direction_(direction),
        parents_(view.memory()),
        frontier_({start}, view.memory()) {
    parents_.emplace(start, start);
  }

  // Returns whether the next hop found anyone new.
  bool Advance() {
    std::pmr::vector<HostId> next(view_.memory());
    view_.ForEachStep(frontier_, direction_, filter_, [&](HostId from, HostId to) {
      if (parents_.try_emplace(to, from).second) next.push_back(to);
    });
    frontier_ = std::move(next);
    return !frontier_.empty();
  }

  std::span<const HostId> frontier() const { return frontier_; }
  bool Reached(HostId host) const { return parents_.contains(host); }
  HostId ParentOf(HostId host) const { return parents_.at(host); }

 private:
  GraphView& view_;
  const Filter& filter_;
  Direction direction_;
  QueryMap<HostId, HostId> parents_;
  std::pmr::vector<HostId> frontier_;
};

}  // namespace

std::optional<Path> FindPath(GraphView& view, const Filter& filter, HostPair ends,
                             uint32_t max_hops) {
  const auto src = view.Find(ends.src);
  const auto dst = view.Find(ends.dst);
  if (!src || !dst) return std::nullopt;

  Search search(view, filter, *src, Direction::kOut);
  for (uint32_t hops = 0; !search.Reached(*dst); ++hops) {
    if (hops == max_hops || !search.Advance()) return std::nullopt;
  }
  Path path(view.memory());
  for (HostId host = *dst; host != *src; host = search.ParentOf(host)) {
    const HostId parent = search.ParentOf(host);
    const auto time = FirstTick(view, {.src = parent, .dst = host}, filter, Order::kOldestFirst);
    path.push_back({.src = parent, .dst = host, .time = time});
  }
  std::ranges::reverse(path);
  return path;
}

bool IsFailedAttempt(GraphView& view, Filter filter, const Hop& hop) {
  filter.labels.outcomes = filter.labels.outcomes.Intersect(kConnectedOutcomes);
  return !FirstTick(view, {.src = hop.src, .dst = hop.dst}, filter, Order::kAny);
}

bool CanBeInOrder(GraphView& view, Filter filter, const Path& path) {
  for (const Hop& hop : path) {
    const bool is_late_enough = hop.time >= filter.range.from;
    const auto time = is_late_enough ? hop.time
                                     : FirstTick(view, {.src = hop.src, .dst = hop.dst}, filter,
                                                 Order::kOldestFirst);
    if (!time) return false;
    filter.range.from = *time;
  }
  return true;
}

Listing<ReachedHost> ListReachable(GraphView& view, const Filter& filter, Address start,
                                   Direction direction, uint32_t max_hops, Page page) {
  auto ranking = RankBy<ReachedHost>(page, view.memory(), NearestFirst(view));
  if (const auto id = view.Find(start)) {
    Search search(view, filter, *id, direction);
    for (uint32_t hops = 0; hops < max_hops && search.Advance(); ++hops) {
      for (const HostId host : search.frontier()) ranking.Add({.host = host, .hops = hops + 1});
    }
  }
  return std::move(ranking).Finish();
}

}  // namespace hostgraph
