#include "core/query/match/candidates.h"

#include <algorithm>

namespace hostgraph {
namespace {

// A shortlist costs some part of reading the range, which a short search need not pay.
constexpr size_t kShortlistShare = 16;

}  // namespace

Candidates::Candidates(GraphView& view, const Pattern& pattern, size_t edge, const Filter& scope,
                       std::pmr::memory_resource* extract_memory)
    : view_(view),
      src_(pattern.ends[pattern.edges[edge].src]),
      dst_(pattern.ends[pattern.edges[edge].dst]),
      min_bytes_(pattern.edges[edge].min_bytes),
      filter_{.range = scope.range, .labels = scope.labels.Intersect(pattern.edges[edge].labels)},
      narrowed_(filter_),
      extract_memory_(extract_memory),
      steps_to_extract_(extract_memory == nullptr ? 0 : view.RecordsAtMost(scope.range)),
      sightings_(view.memory()),
      ticks_(view.memory()) {}

void Candidates::ForEach(Ends ends, TimeRange range, CandidateVisitor visit) {
  const bool is_anchored = ends.src || ends.dst;
  if (!extract_ && steps_walked_ > steps_to_extract_ / kShortlistShare) TryShortlist();
  if (!is_anchored || steps_walked_ > steps_to_extract_) TryExtract();
  if (extract_) {
    extract_->ForEach(ends, range, view_.budget(), visit);
  } else if (is_anchored) {
    Walk(ends, range, visit);
  } else {
    view_.ForEachEdge({}, filter_, [&](const EdgeTotals& edge) {
      if (view_.budget().Spend()) Walk({.src = edge.src, .dst = edge.dst}, range, visit);
    });
  }
}

bool Candidates::Accepts(const Record& record) const {
  return filter_.labels.Matches(record.label) && AllowsHosts(record.src, record.dst);
}

size_t Candidates::CountAll() {
  if (min_bytes_ > 0) TryExtract();
  if (extract_) return extract_->edge_count();
  TryShortlist();
  if (shortlist_) return shortlist_->sightings;
  size_t count = 0;
  view_.ForEachRecord({}, filter_, Order::kAny, [&](const Record& record) {
    count += AllowsHosts(record.src, record.dst) ? 1 : 0;
    return true;
  });
  return count;
}

size_t Candidates::CountAround(HostId host, Direction direction) const {
  return extract_ ? extract_->DegreeOf(host, direction) : view_.PeersAtMost(host, direction);
}

bool Candidates::AllowsHosts(HostId src, HostId dst) const {
  const auto allows = [&](const Pattern::End& end, HostId host) {
    if (end.variable.empty()) return view_.AddressOf(host) == end.host;
    return !end.confined_to || end.Allows(view_.AddressOf(host));
  };
  return (src == dst) == (&src_ == &dst_) && allows(src_, src) && allows(dst_, dst);
}

bool Candidates::IsHeavyEnough(HostId src, HostId dst) {
  uint64_t missing = min_bytes_;
  if (missing == 0) return true;
  view_.ForEachRecord({.src = src, .dst = dst}, filter_, Order::kAny, [&](const Record& record) {
    missing -= std::min(missing, record.traffic.bytes);
    return missing > 0;
  });
  return missing == 0;
}

void Candidates::TryShortlist() {
  if (extract_memory_ == nullptr || std::exchange(has_asked_for_shortlist_, true)) return;
  shortlist_ =
      view_.FindShortlist(filter_, [&](HostId src, HostId dst) { return AllowsHosts(src, dst); });
  if (shortlist_) steps_to_extract_ = shortlist_->steps;
}

void Candidates::TryExtract() {
  TryShortlist();
  std::pmr::memory_resource* memory = std::exchange(extract_memory_, nullptr);
  if (memory == nullptr || min_bytes_ > Extract::kLargestMinBytes) return;
  const auto read = [&](GraphView::RecordVisitor visit) {
    if (shortlist_) {
      view_.ForEachRecordOf(*shortlist_, filter_, visit);
    } else {
      view_.ForEachRecord({}, filter_, Order::kOldestFirst, visit);
    }
  };
  const auto wanted = [&](const Record& record) { return AllowsHosts(record.src, record.dst); };
  try {
    extract_.emplace(memory).Fill(read, min_bytes_, wanted, view_.budget());
  } catch (const std::bad_alloc&) {
    extract_.reset();
  }
}

void Candidates::Walk(Ends ends, TimeRange range, CandidateVisitor visit) {
  narrowed_.range = filter_.range.Intersect(range);
  sightings_.clear();
  const uint64_t spent_before = view_.budget().spent();
  view_.ForEachRecord(ends, narrowed_, Order::kAny, [&](const Record& record) {
    sightings_.emplace_back(Join(record.src, record.dst), record.tick);
    return true;
  });
  steps_walked_ += view_.budget().spent() - spent_before + 1;
  std::ranges::sort(sightings_);

  for (auto next = sightings_.begin(); next != sightings_.end() && view_.budget().Spend();) {
    const uint64_t edge = next->first;
    ticks_.clear();
    for (; next != sightings_.end() && next->first == edge; ++next) ticks_.push_back(next->second);
    const HostId src = HighHalf(edge);
    const HostId dst = LowHalf(edge);
    if (AllowsHosts(src, dst) && IsHeavyEnough(src, dst) && !visit(src, dst, ticks_)) return;
  }
}

}  // namespace hostgraph
