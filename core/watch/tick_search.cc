#include "core/watch/tick_search.h"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <utility>
#include <vector>

#include "core/query/window_view.h"

namespace hostgraph {
namespace {

// A record from which to look for matches, as this edge of the pattern.
struct Start {
  Record record;
  size_t edge;
  bool must_witness;
};

using Starts = boost::container::static_vector<Start, 32>;

// The other edges will be looked for along the lists of these hosts.
void PrefetchLists(const Dolha& dolha, const Pattern& pattern, const Starts& starts) {
  const auto for_each_list = [&](auto prefetch) {
    for (const Start& start : starts) {
      const Pattern::Edge& own = pattern.edges[start.edge];
      for (const Pattern::Edge& other : pattern.edges) {
        if (&other == &own) continue;
        for (const auto& [end, host] :
             {std::pair(own.src, start.record.src), std::pair(own.dst, start.record.dst)}) {
          if (other.src == end) prefetch(dolha.vertex(host).out.records);
          if (other.dst == end) prefetch(dolha.vertex(host).in.records);
        }
      }
    }
  };
  for_each_list([](const Dolha::Ends& list) { Prefetch(&list); });
  for_each_list([&](const Dolha::Ends& list) {
    if (list.length == 0) return;
    dolha.PrefetchRecord(list.oldest);
    dolha.PrefetchRecord(list.newest);
  });
}

void FollowStart(RationedView& view, Matcher& matcher, const Start& start, TickMatchVisitor visit) {
  view.SearchFrom(start.record, [&] {
    matcher.FindThrough(start.edge, start.record, start.must_witness,
                        [&](const Match& match) { visit(match, start.record); });
  });
}

}  // namespace

void SearchTick(const Window& window, RationedView& view, const Pattern& pattern, Time tick,
                TickMatchVisitor visit) {
  Matcher matcher(view, pattern,
                  {.range = {.from = tick - pattern.within.value_or(Duration::zero())}},
                  /*extract_memory=*/nullptr);
  std::vector<std::pair<size_t, bool>> edges;
  for (size_t edge = 0; edge < pattern.edges.size(); ++edge) {
    const bool may_be_latest = !pattern.ordered || edge + 1 == pattern.edges.size();
    if (may_be_latest || pattern.edges[edge].min_bytes > 0) edges.emplace_back(edge, may_be_latest);
  }
  Filter newest{.range = {.from = tick}};
  if (edges.size() == 1) newest.labels = pattern.edges.back().labels;

  // Starts are taken a few at a time, so that their cache misses overlap.
  Starts starts;
  const auto follow_starts = [&] {
    const auto refused = std::ranges::remove_if(
        starts, [&](const Start& start) { return !matcher.Accepts(start.edge, start.record); });
    starts.erase(refused.begin(), refused.end());
    PrefetchLists(window.records(), pattern, starts);
    for (const Start& start : starts) FollowStart(view, matcher, start, visit);
    starts.clear();
  };
  WindowView whole(window, view.budget());
  whole.ForEachRecord({}, newest, Order::kAny, [&](const Record& record) {
    for (const auto& [edge, must_witness] : edges) {
      const Pattern::Edge& wanted = pattern.edges[edge];
      if (!wanted.labels.Matches(record.label)) continue;
      if (pattern.ends[wanted.src].confined_to) window.hosts().PrefetchAddressOf(record.src);
      if (pattern.ends[wanted.dst].confined_to) window.hosts().PrefetchAddressOf(record.dst);
      starts.push_back({.record = record, .edge = edge, .must_witness = must_witness});
      if (starts.size() == Starts::static_capacity) follow_starts();
    }
    return true;
  });
  follow_starts();
}

}  // namespace hostgraph
