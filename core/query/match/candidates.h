#pragma once

#include <optional>
#include <vector>

#include "core/query/match/extract.h"

namespace hostgraph {

// The edges of the graph that may stand for one pattern edge: those with the right services, hosts
// and weight.
//
// They come from the view's lists at first. Once walking those has cost as much as reading the
// whole range would, the range is extracted, so a search pays at most twice the better of the two.
// A view that has a shortlist for them is asked only about its hosts and times.
class Candidates {
 public:
  // Without `extract_memory`, or once it is used up, nothing is extracted.
  Candidates(GraphView& view, const Pattern& pattern, size_t edge, const Filter& scope,
             std::pmr::memory_resource* extract_memory);

  // Visits those of `ends` with ticks in `range`. Only one call runs at a time.
  void ForEach(Ends ends, TimeRange range, CandidateVisitor visit);

  bool Accepts(const Record& record) const;

  // Estimates of how many ForEach would visit. The first reads the whole range, or its sums.
  size_t CountAll();
  size_t CountAround(HostId host, Direction direction) const;

 private:
  bool AllowsHosts(HostId src, HostId dst) const;
  bool IsHeavyEnough(HostId src, HostId dst);
  void TryShortlist();
  void TryExtract();
  void Walk(Ends ends, TimeRange range, CandidateVisitor visit);

  GraphView& view_;
  const Pattern::End& src_;
  const Pattern::End& dst_;
  uint64_t min_bytes_;
  Filter filter_;
  Filter narrowed_;  // Kept to spare an allocation for each walk.
  std::pmr::memory_resource* extract_memory_;
  std::optional<Extract> extract_;
  size_t steps_to_extract_;
  bool has_asked_for_shortlist_ = false;
  std::optional<Shortlist> shortlist_;
  uint64_t steps_walked_ = 0;
  std::pmr::vector<std::pair<uint64_t, Time>> sightings_;  // Of an edge, in a tick.
  std::pmr::vector<Time> ticks_;
};

}  // namespace hostgraph
