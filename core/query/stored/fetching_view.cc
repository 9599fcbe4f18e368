#include "core/query/stored/fetching_view.h"

#include <algorithm>

#include "core/query/stored/frontier_reader.h"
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
    const HostId low = RecentIdOf(pair.low, /*is_lower=*/true);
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

void FetchingView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                     const LabelFilter& labels, DepartureVisitor visit) {
  std::pmr::vector<Address> hosts(memory());
  hosts.reserve(frontier.size());
  for (const Departure& departure : frontier) hosts.push_back(AddressOf(departure.host));
  const bool out = direction == Direction::kOut;
  FrontierReader(reader_, frontier, hosts, direction)
      .Read(labels, [&](size_t index, const EdgeSum& sum) {
        const HostId host = frontier[index].host;
        const HostId peer = IdAt(Opposite(direction), sum);
        visit(index, {.tick = out ? sum.span.from : sum.span.to - Duration(1),
                      .src = out ? host : peer,
                      .dst = out ? peer : host,
                      .label = sum.label,
                      .traffic = sum.traffic});
      });
}

void FetchingView::SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) {
  ForEachSum(ends, filter, [&](const EdgeSum& sum) { visit(sum.label.service(), sum.traffic); });
}

void FetchingView::ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) {
  for (const bool of_calls : {true, false}) {
    ForEachSum(of_calls ? ends : Ends{.src = ends.dst, .dst = ends.src}, filter,
               [&](const EdgeSum& sum) {
                 if (sum.label.initiated() != of_calls) return;
                 visit({.client = IdAt(of_calls ? Direction::kOut : Direction::kIn, sum),
                        .server = IdAt(of_calls ? Direction::kIn : Direction::kOut, sum),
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
                        .src = IdAt(Direction::kOut, fetched),
                        .dst = IdAt(Direction::kIn, fetched),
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
    Sum& sum = sums[Join(IdAt(Direction::kOut, found), IdAt(Direction::kIn, found))];
    sum.traffic += found.traffic;
    sum.span = sum.span.Hull(found.span);
  });
  return sums;
}

HostId FetchingView::IdAt(Direction end, const EdgeSum& sum) {
  return RecentIdOf(sum.host(end), sum.host(end) < sum.host(Opposite(end)));
}

HostId FetchingView::RecentIdOf(Address host, bool is_lower) {
  std::optional<std::pair<Address, HostId>>& last = is_lower ? last_lower_ : last_higher_;
  if (!last || last->first != host) last.emplace(host, IdOf(host));
  return last->second;
}

}  // namespace hostgraph
