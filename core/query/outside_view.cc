#include "core/query/outside_view.h"

namespace hostgraph {

void OutsideView::ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) {
  // The visitor may start a listing of its own.
  Sums sums = SumEdges(ends, filter);
  for (const auto& [edge, sum] : sums) {
    visit({.src = HighHalf(edge), .dst = LowHalf(edge), .traffic = sum.traffic, .span = sum.span});
  }
  ForgetSpans(filter);
  edges_ = std::move(sums);
}

std::optional<Seen> OutsideView::KnownTimes(Ends ends, const Filter& filter) {
  if (filter != filter_of_spans_) return std::nullopt;
  if (ends.src && ends.dst) {
    const auto known = edges_.find(Join(*ends.src, *ends.dst));
    return known == edges_.end() ? std::nullopt : std::optional(Seen::In(known->second.span));
  }
  const HostId host = ends.src.value_or(ends.dst.value_or(UINT32_MAX));
  if (host >= spans_.size() || (spans_[host].out.empty() && spans_[host].in.empty()))
    return std::nullopt;
  return Seen::In(ends.src ? spans_[host].out : spans_[host].in);
}

HostId OutsideView::IdOf(Address host) {
  const auto [entry, added] = ids_.try_emplace(host, static_cast<HostId>(addresses_.size()));
  if (added) addresses_.push_back(host);
  return entry->second;
}

Record OutsideView::Publish(const TimedRecord& fetched) {
  return {.tick = fetched.tick,
          .src = IdOf(fetched.record.src),
          .dst = IdOf(fetched.record.dst),
          .label = fetched.record.label,
          .traffic = fetched.record.traffic};
}

void OutsideView::ForgetSpans(const Filter& filter) {
  edges_.clear();
  spans_.clear();
  filter_of_spans_ = filter;
}

void OutsideView::NoteSpan(HostId host, Direction direction, TimeRange span) {
  if (host >= spans_.size()) spans_.resize(addresses_.size(), {.out = kNoTime, .in = kNoTime});
  spans_[host][direction] = spans_[host][direction].Hull(span);
}

}  // namespace hostgraph
