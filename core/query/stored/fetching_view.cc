#include "core/query/stored/fetching_view.h"

#include <algorithm>

#include "core/query/stored/pair_merge.h"
#include "core/query/stored/shortlists.h"
#include "core/query/stored/step_sums.h"

namespace hostgraph {
namespace {

constexpr size_t kMostSlicesAtOnce = 8;

}  // namespace

void FetchingView::ForEachRecord(Ends ends, const Filter& filter, Order order,
                                 RecordVisitor visit) {
  Address host;
  const RecordSource::Selection selection = SelectionOf(ends, host);
  std::vector<TimeRange> slices =
      reader_.JoinedSlices(filter.range, order == Order::kAny ? kMostSlicesAtOnce : 1);
  if (order == Order::kNewestFirst) std::ranges::reverse(slices);
  for (const TimeRange slice : slices) {
    if (!VisitSlice(selection, slice, filter.labels, order, visit)) return;
  }
}

void FetchingView::ForEachEdge(Ends ends, const Filter& filter, EdgeVisitor visit) {
  if (ends.src || ends.dst) {
    OutsideView::ForEachEdge(ends, filter, visit);
    return;
  }
  // Not by a scan, as the visitor may start one of its own.
  const auto offer = [&](const SortedPair& pair, std::span<const LabelSum> sums) {
    const auto [out, in] = EdgesOf(sums, filter.labels);
    if (out.span.empty() && in.span.empty()) return;
    const HostId low = IdAt(Direction::kOut, pair.low);
    const HostId high = IdOf(pair.high);
    if (!out.span.empty())
      visit({.src = low, .dst = high, .traffic = out.traffic, .span = out.span});
    if (!in.span.empty()) visit({.src = high, .dst = low, .traffic = in.traffic, .span = in.span});
  };
  ForEachPair(*MergeParts(source_, reader_.Plan({}, filter.range), budget()), budget(), offer);
}

void FetchingView::ForEachHost(const Filter& filter, HostVisitor visit) {
  const auto offer = [&](const HostRow& row) { visit(Keep(row.host), row.totals); };
  ScanAll({.filter = filter, .hosts = offer});
}

HostTotals FetchingView::TotalsOf(HostId host, const Filter& filter) {
  HostTotals totals;
  ForgetSpans(filter);
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    for (const auto& [edge, sum] : SumEdges(Ends::Of(host, direction), filter)) {
      totals[direction].AddPeer(sum.traffic);
      NoteSpan(host, direction, sum.span);
    }
  }
  return totals;
}

// A sum has each edge's first and last tick, and so serves a host that is there for all its time.
void FetchingView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                     const LabelFilter& labels, DepartureVisitor visit) {
  std::pmr::vector<std::pair<Address, size_t>> sorted(memory());
  TimeRange range = kNoTime;
  for (size_t index = 0; index < frontier.size(); ++index) {
    if (frontier[index].range.empty()) continue;
    sorted.emplace_back(AddressOf(frontier[index].host), index);
    range = range.Hull(frontier[index].range);
  }
  if (sorted.empty()) return;
  std::ranges::sort(sorted);
  const QueryMap<Address, size_t> departures(sorted.begin(), sorted.end(), memory());
  std::pmr::vector<Address> hosts(memory());
  for (const auto& [host, index] : sorted) hosts.push_back(host);

  const auto offer = [&](size_t index, const EdgeSum& sum) {
    Record record{.tick = sum.span.from,
                  .src = IdAt(Direction::kOut, sum.src),
                  .dst = IdAt(Direction::kIn, sum.dst),
                  .label = sum.label,
                  .traffic = sum.traffic};
    visit(index, record);
    record.tick = sum.span.to - Duration(1);
    if (record.tick != sum.span.from) visit(index, record);
  };
  for (const RangePart& part : reader_.Plan({.hosts = hosts, .direction = direction}, range)) {
    const auto takes_sum = [&](size_t index) {
      return part.sum && frontier[index].range.Covers(part.range);
    };
    hosts.clear();
    for (const auto& [host, index] : sorted) {
      if (!takes_sum(index) && frontier[index].range.Overlaps(part.range)) hosts.push_back(host);
    }
    if (!hosts.empty()) {
      reader_.Read({.hosts = hosts, .direction = direction}, {.range = part.range}, labels,
                   [&](const EdgeSum& sum) {
                     const size_t index = departures.at(sum.host(direction));
                     if (frontier[index].range.Covers(sum.span)) offer(index, sum);
                   });
    }
    if (std::ranges::none_of(sorted, takes_sum, &std::pair<Address, size_t>::second)) continue;
    reader_.Read({}, part, labels, [&](const EdgeSum& sum) {
      const auto departure = departures.find(sum.host(direction));
      if (departure != departures.end() && takes_sum(departure->second))
        offer(departure->second, sum);
    });
  }
}

void FetchingView::SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) {
  ForEachSum(ends, filter, [&](const EdgeSum& sum) { visit(sum.label.service(), sum.traffic); });
}

void FetchingView::ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) {
  for (const bool of_calls : {true, false}) {
    ForEachSum(of_calls ? ends : Ends{.src = ends.dst, .dst = ends.src}, filter,
               [&](const EdgeSum& sum) {
                 if (sum.label.initiated() != of_calls) return;
                 visit({.client = IdAt(Direction::kOut, of_calls ? sum.src : sum.dst),
                        .server = IdAt(Direction::kIn, of_calls ? sum.dst : sum.src),
                        .label = sum.label,
                        .traffic = sum.traffic,
                        .span = sum.span});
               });
  }
}

bool FetchingView::SumByStep(Ends ends, const Filter& filter, Duration step, StepSumVisitor visit) {
  Address host;
  SumSteps(reader_, SelectionOf(ends, host), confinement_.edges, filter, step, budget(), visit);
  return true;
}

bool FetchingView::ScanAll(const Scan& scan) {
  scanner_.Run(scan);
  return true;
}

std::optional<Shortlist> FetchingView::FindShortlist(const Filter& filter, EdgeTest allows) {
  const auto allows_edge = [&](const EdgeSum& sum) {
    const PairOfIds ids = scanner_.Pass(SortedPair::Of(sum.src, sum.dst));
    return sum.src <= sum.dst ? allows(ids.low, ids.high) : allows(ids.high, ids.low);
  };
  return ShortlistFromSums(source_, filter, allows_edge, budget());
}

void FetchingView::ForEachRecordOf(const Shortlist& shortlist, const Filter& filter,
                                   RecordVisitor visit) {
  // As many slices at once as have about the records of one.
  const size_t slices =
      std::clamp<size_t>(RecordsAtMost(filter.range) / (shortlist.steps + 1), 1, kMostSlicesAtOnce);
  for (const TimeRange time : shortlist.times) {
    for (const TimeRange slice : reader_.JoinedSlices(time, slices)) {
      if (!VisitSlice({.hosts = shortlist.hosts, .direction = shortlist.direction}, slice,
                      filter.labels, Order::kOldestFirst, visit)) {
        return;
      }
    }
  }
}

RecordSource::Selection FetchingView::SelectionOf(Ends ends, Address& host) const {
  RecordSource::Selection selection;
  if (ends.src || ends.dst) {
    host = AddressOf(ends.src ? *ends.src : *ends.dst);
    selection = {.hosts = {&host, 1}, .direction = ends.src ? Direction::kOut : Direction::kIn};
  }
  if (ends.src && ends.dst) selection.peer = AddressOf(*ends.dst);
  return selection;
}

void FetchingView::ForEachSum(Ends ends, const Filter& filter, SumReader::Visitor visit) {
  Address host;
  const RecordSource::Selection selection = SelectionOf(ends, host);
  for (const RangePart& part : reader_.Plan(selection, filter.range))
    reader_.Read(selection, part, filter.labels, visit);
}

bool FetchingView::VisitSlice(const RecordSource::Selection& selection, TimeRange slice,
                              const LabelFilter& labels, Order order, RecordVisitor visit) {
  std::pmr::vector<Record> records(memory());
  bool wanted = true;
  reader_.Read(selection, {.range = slice}, labels, [&](const EdgeSum& fetched) {
    if (!wanted) return;
    const Record record{.tick = fetched.span.from,
                        .src = IdAt(Direction::kOut, fetched.src),
                        .dst = IdAt(Direction::kIn, fetched.dst),
                        .label = fetched.label,
                        .traffic = fetched.traffic};
    if (order == Order::kAny) {
      wanted = visit(record);
    } else {
      records.push_back(record);
    }
  });
  // Part of a slice, in order, would pass for its first or last records.
  if (budget().shortfall()) return false;
  std::ranges::sort(records, {}, &Record::tick);
  if (order == Order::kNewestFirst) std::ranges::reverse(records);
  return wanted && std::ranges::all_of(records, visit);
}

FetchingView::Sums FetchingView::SumEdges(Ends ends, const Filter& filter) {
  Sums sums(memory());
  ForEachSum(ends, filter, [&](const EdgeSum& found) {
    Sum& sum = sums[Join(IdAt(Direction::kOut, found.src), IdAt(Direction::kIn, found.dst))];
    sum.traffic += found.traffic;
    sum.span = sum.span.Hull(found.span);
  });
  return sums;
}

HostId FetchingView::IdAt(Direction end, Address host) {
  std::optional<std::pair<Address, HostId>>& last = last_ids_[end];
  if (!last || last->first != host) last.emplace(host, IdOf(host));
  return last->second;
}

}  // namespace hostgraph
