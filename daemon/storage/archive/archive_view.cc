#include "daemon/storage/archive/archive_view.h"

#include <fmt/format.h>

#include "core/query/scan.h"
#include "core/structures/batches.h"
#include "daemon/storage/archive/clickhouse/groups.h"
#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/list_queries.h"

namespace hostgraph {
namespace {

using clickhouse::GroupsOf;
using clickhouse::Reader;

Label ReadLabel(Reader& row) {
  return Label{ReadService(row), row.Number<uint8_t>() != 0,
               static_cast<Outcome>(row.Number<uint8_t>() % 4)};
}

std::string IsOf(Direction direction, std::span<const Address> hosts) {
  return fmt::format("direction = {} AND {}", static_cast<int>(direction),
                     sql::IsIn("host", hosts));
}

// Its rows read as edges from the host to the peer.
ArchiveReader::Grouping ByPair(std::string condition) {
  return {.keys = {{"host"}, {"peer"}}, .condition = std::move(condition)};
}

}  // namespace

ArchiveView::ArchiveView(const ClickHouse& server, const ArchiveState& state, Options options,
                         Budget& budget)
    : OutsideView(budget),
      state_(state),
      options_(std::move(options)),
      reader_(server, state, options_.sensors, options_.time_limit, budget),
      ranker_(reader_, *this) {}

Coverage ArchiveView::Cover(TimeRange asked) {
  Coverage coverage = state_.Cover(asked, options_.sensors);
  const TimeRange doubtful = state_.WhereSpansMayBeLost(asked, options_.sensors);
  if (doubtful.empty() || coverage.shortfall == Shortfall::kUnsent) return coverage;
  const uint64_t gaps = reader_.SelectCount(
      fmt::format("SELECT count() FROM {} WHERE kind = 1 AND since < {} AND until > {} AND {}",
                  reader_.server().Qualified("spans"), sql::Milliseconds(doubtful.to),
                  sql::Milliseconds(doubtful.from), reader_.is_of_sensors()));
  if (gaps > 0) coverage.shortfall = Shortfall::kUnsent;
  return coverage;
}

Address ArchiveView::AddressOf(HostId host) const {
  return host < kPassingFirst ? OutsideView::AddressOf(host) : passing_.at(host - kPassingFirst);
}

HostId ArchiveView::Keep(HostId host) {
  return host < kPassingFirst ? host : IdOf(AddressOf(host));
}

// Each list is a query of its own, so a scan for several would save nothing, and fetch whole lists
// of which the ranker fetches a page.
bool ArchiveView::ScanAll(const Scan& scan) {
  const EdgeSelection& selection = options_.confinement.edges;
  if (scan.hosts || scan.edges.has_value() == scan.conversations.has_value()) return false;
  if (scan.edges) {
    reader_.Select(SelectEdges(reader_, scan.filter, selection), ReadEdgeRow,
                   [&, visit = *scan.edges](Addressed<EdgeTotals> edge) {
                     passing_ = {edge.first, edge.second};
                     edge.row.src = kPassingFirst;
                     edge.row.dst = kPassingSecond;
                     visit(edge.row);
                   });
    return true;
  }
  if (!scan.conversations || scan.conversations->baseline) return false;
  const Filter filter{.range = scan.filter.range, .labels = scan.conversations->labels};
  reader_.Select(SelectConversations(reader_, filter, {&selection, 1}), ReadConversationRow,
                 [&, visit = scan.conversations->visit](Addressed<Conversation> found) {
                   passing_ = {found.first, found.second};
                   found.row.client = kPassingFirst;
                   found.row.server = kPassingSecond;
                   visit(found.row);
                 });
  return true;
}

void ArchiveView::ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) {
  const Rows rows = RowsOf(ends);
  const std::string_view sorting =
      order == Order::kOldestFirst ? "ORDER BY tick" : "ORDER BY tick DESC";
  reader_.Select(
      fmt::format("SELECT tick, {}, protocol, port, initiated, {}, bytes, packets, {} {} {}",
                  rows.direction == Direction::kOut ? "host, peer" : "peer, host",
                  reader_.outcome(), reader_.connections(),
                  reader_.FromRecords(filter, rows.condition()),
                  order == Order::kAny ? "" : sorting),
      [](Reader& row) {
        return TimedRecord{row.Instant(),
                           {row.Host(), row.Host(), ReadLabel(row), ReadActivity(row)}};
      },
      [&](const TimedRecord& timed) { return visit(Publish(timed)); });
}

OutsideView::Sums ArchiveView::SumEdges(Ends ends, const Filter& filter) {
  Sums sums(memory());
  reader_.Select(SelectEdges(reader_, filter, SelectionOf(ends)), ReadEdgeRow,
                 [&](const Addressed<EdgeTotals>& edge) {
                   const HostId src = IdOf(edge.first);
                   sums[Join(src, IdOf(edge.second))] = {edge.row.traffic, edge.row.span};
                 });
  return sums;
}

void ArchiveView::ForEachHost(const Filter& filter, HostVisitor visit) {
  ListHostsWhere(sql::MayBeWithin("host", options_.confinement.hosts), filter, visit);
}

HostTotals ArchiveView::TotalsOf(HostId host, const Filter& filter) {
  const Address address = AddressOf(host);
  HostTotals found;
  ListHostsWhere(sql::IsIn("host", {&address, 1}), filter,
                 [&](HostId /*host*/, const HostTotals& totals) { found = totals; });
  return found;
}

void ArchiveView::ListHostsWhere(std::string_view condition, const Filter& filter,
                                 HostVisitor visit) {
  ForgetSpans(filter);
  reader_.Select(SelectHosts(reader_, filter, condition), ReadHostRow,
                 [&](const Addressed<HostSides>& found) {
                   const HostId host = IdOf(found.first);
                   NoteSpan(host, Direction::kOut, found.row.spans.out);
                   NoteSpan(host, Direction::kIn, found.row.spans.in);
                   visit(host, found.row.totals);
                 });
}

void ArchiveView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                    const LabelFilter& labels, DepartureVisitor visit) {
  ForEachBatch(frontier, sql::kMostListedHosts, [&](std::span<const Departure> part) {
    QueryMap<Address, size_t> indexes(memory());
    std::vector<Address> hosts;
    std::vector<std::string> keys;
    std::vector<int64_t> starts;
    std::vector<int64_t> ends;
    TimeRange hull = kNoTime;
    for (const Departure& departure : part) {
      if (departure.range.empty()) continue;
      indexes.emplace(hosts.emplace_back(AddressOf(departure.host)), &departure - frontier.data());
      keys.push_back(sql::Literal(sql::Hex(hosts.back())));
      starts.push_back(sql::Milliseconds(departure.range.from));
      ends.push_back(sql::Milliseconds(departure.range.to));
      hull = hull.Hull(departure.range);
    }
    if (hosts.empty()) return;
    ArchiveReader::Grouping pairs = ByPair(IsOf(direction, hosts));
    for (const auto& [comparison, bounds] : {std::pair(">=", &starts), std::pair("<", &ends)}) {
      if (std::ranges::min(*bounds) == std::ranges::max(*bounds)) continue;
      pairs.needs_ticks = true;
      pairs.condition += fmt::format(
          " AND tick {} transform(hex(host), [{}], CAST([{}] AS Array(Int64)), toInt64(0))",
          comparison, fmt::join(keys, ","), fmt::join(*bounds, ","));
    }
    reader_.Select(reader_.Sum({.range = hull, .labels = labels}, pairs), ReadEdgeRow,
                   [&](const Addressed<EdgeTotals>& pair) {
                     const bool out = direction == Direction::kOut;
                     const TickRecord ends_only{
                         out ? pair.first : pair.second, out ? pair.second : pair.first, {}, {}};
                     for (const Time tick : {pair.row.span.from, pair.row.span.to - Duration(1)})
                       visit(indexes.at(pair.first), Publish({tick, ends_only}));
                   });
  });
}

void ArchiveView::ForEachOfEdges(std::span<const Ends> edges, const Filter& filter,
                                 EdgeVisitor visit) {
  ForEachBatch(edges, sql::kMostListedHosts, [&](std::span<const Ends> part) {
    QuerySet<uint64_t> wanted(memory());
    std::vector<Address> sources;
    std::vector<Address> targets;
    for (const auto& [src, dst] : part) {
      wanted.insert(Join(*src, *dst));
      sources.push_back(AddressOf(*src));
      targets.push_back(AddressOf(*dst));
    }
    const std::string condition =
        IsOf(Direction::kOut, sources) + " AND " + sql::IsIn("peer", targets);
    reader_.Select(reader_.Sum(filter, ByPair(condition)), ReadEdgeRow,
                   [&](Addressed<EdgeTotals> edge) {
                     edge.row.src = IdOf(edge.first);
                     edge.row.dst = IdOf(edge.second);
                     if (wanted.contains(Join(edge.row.src, edge.row.dst))) visit(edge.row);
                   });
  });
}

void ArchiveView::SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) {
  reader_.Select(SumBy({{"protocol"}, {"port"}}, ends, filter), GroupsOf(clickhouse::ReadService),
                 [&](const auto& sum) { visit(sum.key, sum.traffic); });
}

void ArchiveView::ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) {
  const Rows rows = RowsOf(ends);
  const bool by_client = rows.direction == Direction::kOut;
  reader_.Select(
      reader_.Sum(filter, {.keys = {{"protocol"},
                                    {"port"},
                                    {"initiated"},
                                    {.name = "fate", .value = std::string(reader_.outcome())},
                                    {"host"},
                                    {"peer"}},
                           .condition = rows.conversation_condition()}),
      [](Reader& row) { return std::pair{ReadLabel(row), ReadEdgeRow(row)}; },
      [&](const auto& part) {
        const auto& [host, peer, sum] = part.second;
        visit({.client = IdOf(by_client ? host : peer),
               .server = IdOf(by_client ? peer : host),
               .label = part.first,
               .traffic = sum.traffic,
               .span = sum.span});
      });
}

bool ArchiveView::SumByStep(Ends ends, const Filter& filter, Duration step, StepSumVisitor visit) {
  if (!FitsIntoQuery(options_.confinement.edges)) return false;
  const std::string start =
      fmt::format("toInt64(intDiv(tick, {0}) * {0})", sql::Milliseconds(Time(step)));
  reader_.Select(SumBy({{.name = "start", .value = start}}, ends, filter, step) + " ORDER BY start",
                 GroupsOf(std::mem_fn(&Reader::Instant)),
                 [&](const auto& sum) { visit(sum.key, sum.traffic); });
  return true;
}

bool ArchiveView::SumBySensor(Ends ends, const Filter& filter, SensorVisitor visit) {
  reader_.Select(SumBy({{"sensor"}}, ends, filter) + " ORDER BY byte_sum DESC, sensor",
                 GroupsOf(std::mem_fn(&Reader::Text)),
                 [&](const auto& sum) { visit(sum.key, sum.traffic); });
  return true;
}

std::optional<Seen> ArchiveView::KnownTimes(Ends ends, const Filter& filter) {
  if (const auto known = OutsideView::KnownTimes(ends, filter)) return known;
  TimeRange span = kNoTime;
  reader_.Select(SumBy({{"initiated"}}, ends, filter),
                 GroupsOf(std::mem_fn(&Reader::Number<uint8_t>)),
                 [&](const auto& sum) { span = span.Hull(sum.span); });
  return Seen::In(span);
}

// Without FINAL, which a bound does not need.
size_t ArchiveView::RecordsAtMost(TimeRange range) {
  if (!counted_ || counted_->first != range) {
    counted_ = {range, reader_.SelectCount(fmt::format(
                           "SELECT count() FROM {} WHERE direction = 0 AND {}",
                           reader_.server().Qualified("records"), sql::IsDuring(range)))};
  }
  return counted_->second;
}

EdgeSelection ArchiveView::SelectionOf(Ends ends) const {
  const EdgeSelection& selection = options_.confinement.edges;
  return {.src = ends.src ? HostsOf(AddressOf(*ends.src)) : selection.src,
          .dst = ends.dst ? HostsOf(AddressOf(*ends.dst)) : selection.dst};
}

ArchiveView::Rows ArchiveView::RowsOf(Ends ends) const {
  const auto [src, dst] = SelectionOf(ends);
  return Rows::Between(src, dst);
}

// For keys that are no hosts.
std::string ArchiveView::SumBy(std::vector<ArchiveReader::Column> keys, Ends ends,
                               const Filter& filter, Duration step) {
  const auto [src, dst] = SelectionOf(ends);
  return reader_.Sum(filter, {.keys = std::move(keys),
                              .condition = Rows::Between(src, dst).condition(),
                              .step = step,
                              .is_of_all_hosts = src.IsEverything() && dst.IsEverything()});
}

}  // namespace hostgraph
