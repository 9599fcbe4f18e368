#include "core/query/fetching_view.h"

#include <algorithm>

namespace hostgraph {

void FetchingView::ForEachRecord(Ends ends, const Filter& filter, Order order,
                                 RecordVisitor visit) {
  std::vector<TimeRange> slices = source_.Slices(filter.range);
  if (order == Order::kNewestFirst) std::ranges::reverse(slices);
  std::pmr::vector<Record> records(memory());
  bool wanted = true;
  for (const TimeRange slice : slices) {
    records.clear();
    Fetch(ends, slice, filter.labels, [&](const Record& record) {
      if (order != Order::kAny) {
        records.push_back(record);
      } else if (wanted) {
        wanted = visit(record);
      }
    });
    // Part of a slice, in order, would pass for its first or last records.
    if (budget().shortfall()) return;
    std::ranges::sort(records, {}, &Record::tick);
    if (order == Order::kNewestFirst) std::ranges::reverse(records);
    if (!wanted || !std::ranges::all_of(records, visit)) return;
  }
}

void FetchingView::ForEachHost(const Filter& filter, HostVisitor visit) {
  const Sums sums = SumEdges({}, filter);
  std::pmr::vector<HostTotals> totals(host_count(), memory());
  ForgetSpans(filter);
  for (const auto& [edge, sum] : sums) {
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      const HostId host = direction == Direction::kOut ? HighHalf(edge) : LowHalf(edge);
      totals[host][direction].AddPeer(sum.traffic);
      NoteSpan(host, direction, sum.span);
    }
  }
  for (HostId host = 0; host < totals.size(); ++host) {
    if (totals[host].out.peers + totals[host].in.peers > 0) visit(host, totals[host]);
  }
}

HostTotals FetchingView::TotalsOf(HostId host, const Filter& filter) {
  HostTotals totals;
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    for (const auto& [edge, sum] : SumEdges(Ends::Of(host, direction), filter)) {
      totals[direction].AddPeer(sum.traffic);
    }
  }
  return totals;
}

void FetchingView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                     const LabelFilter& labels, DepartureVisitor visit) {
  std::pmr::vector<Address> hosts(memory());
  QueryMap<Address, size_t> departures(memory());
  TimeRange range = kNoTime;
  for (size_t index = 0; index < frontier.size(); ++index) {
    if (frontier[index].range.empty()) continue;
    departures.emplace(hosts.emplace_back(AddressOf(frontier[index].host)), index);
    range = range.Hull(frontier[index].range);
  }
  if (hosts.empty()) return;
  std::ranges::sort(hosts);
  source_.Fetch(
      {.hosts = hosts, .direction = direction}, range, budget(), [&](const TimedRecord& fetched) {
        const size_t index =
            departures.at(direction == Direction::kOut ? fetched.record.src : fetched.record.dst);
        if (frontier[index].range.Contains(fetched.tick) && labels.Matches(fetched.record.label)) {
          visit(index, Publish(fetched));
        }
      });
}

void FetchingView::Fetch(Ends ends, TimeRange range, const LabelFilter& labels,
                         absl::FunctionRef<void(const Record&)> visit) {
  RecordSource::Selection selection;
  Address host;
  if (ends.src || ends.dst) {
    host = AddressOf(ends.src ? *ends.src : *ends.dst);
    selection = {.hosts = {&host, 1}, .direction = ends.src ? Direction::kOut : Direction::kIn};
  }
  if (ends.src && ends.dst) selection.peer = AddressOf(*ends.dst);
  source_.Fetch(selection, range, budget(), [&](const TimedRecord& fetched) {
    if (labels.Matches(fetched.record.label)) visit(Publish(fetched));
  });
}

FetchingView::Sums FetchingView::SumEdges(Ends ends, const Filter& filter) {
  Sums sums(memory());
  Fetch(ends, filter.range, filter.labels, [&](const Record& record) {
    Sum& sum = sums[Join(record.src, record.dst)];
    sum.traffic += record.traffic;
    sum.span = sum.span.Hull({.from = record.tick, .to = record.tick + Duration(1)});
  });
  return sums;
}

}  // namespace hostgraph
