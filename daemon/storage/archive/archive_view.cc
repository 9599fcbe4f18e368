#include "daemon/storage/archive/archive_view.h"

#include <fmt/format.h>

#include <cmath>

#include "core/structures/batches.h"
#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph {
namespace {

using clickhouse::Reader;

constexpr size_t kHostsPerQuery = 2000;

// As many rows come in the time of a round trip. It also makes the budget look at its clock.
constexpr size_t kStepsPerQuery = 20'000;

constexpr std::string_view kSpan = "min(tick), max(tick)";

Activity ReadActivity(Reader& row) {
  return {.bytes = row.Count(), .packets = row.Count(), .connections = row.Count()};
}
TimeRange ReadSpan(Reader& row) {
  return {.from = row.Instant(), .to = row.Instant() + Duration(1)};
}

Service ReadService(Reader& row) {
  const auto protocol = row.Number<uint8_t>();
  const auto port = row.Number<int32_t>();
  return port < 0 ? Service(protocol) : Service(protocol, static_cast<uint16_t>(port));
}

Label ReadLabel(Reader& row) {
  return Label{ReadService(row), row.Number<uint8_t>() != 0,
               static_cast<Outcome>(row.Number<uint8_t>() % 4)};
}

struct PairSum {
  static PairSum Read(Reader& row) {
    return {row.Host(), row.Host(), ReadActivity(row), ReadSpan(row)};
  }

  Address host;
  Address peer;
  Activity traffic;
  TimeRange span;
};

// The server limits the length of a query.
bool FitsInQuery(const HostSet& hosts) {
  constexpr size_t kMostRanges = 256;
  return hosts.Ranges().size() <= kMostRanges;
}

// Where the set is too long to send, the query that reads the rows leaves the others out.
std::string MayBeWithin(std::string_view column, const HostSet& hosts) {
  return FitsInQuery(hosts) ? sql::IsWithin(column, hosts) : "1";
}

// Roughly, for choosing between two.
double AddressesIn(const HostSet& hosts) {
  double count = 0;
  for (const auto& [first, end] : hosts.Ranges()) {
    const Address last = end.value_or(Address{.high = UINT64_MAX, .low = UINT64_MAX});
    count += last.high == first.high ? static_cast<double>(last.low - first.low)
                                     : std::ldexp(static_cast<double>(last.high - first.high), 64);
  }
  return count;
}

std::string IsOf(Direction direction, std::span<const Address> hosts) {
  return fmt::format("direction = {} AND {}", static_cast<int>(direction),
                     sql::IsIn("host", hosts));
}

}  // namespace

ArchiveView::ArchiveView(const ClickHouse& server, const ArchiveState& state, Options options,
                         Budget& budget)
    : OutsideView(budget),
      server_(server),
      state_(state),
      outcome_(state.has_outcomes() ? "outcome" : "toUInt8(0)"),
      connections_(state.has_outcomes() ? "connections" : "toUInt64(0)"),
      sums_(fmt::format("sum(bytes), sum(packets), sum({})", connections_)),
      options_(std::move(options)),
      sent_until_(state.Cover({}, options_.sensors).range.to) {}

template <typename Parser, typename Visitor>
void ArchiveView::Select(const std::string& query, Parser parse, Visitor visit) {
  if (!budget().Spend(kStepsPerQuery)) return;
  // The server gives up a little later than we do, so that its error never comes first.
  const ClickHouse::RequestLimits limits{
      .server_time = options_.time_limit + std::chrono::seconds(2),
      .go_on = [&] { return budget().Poll(); }};
  try {
    server_.Select(query, limits, parse, [&](const auto& row) {
      if constexpr (std::is_void_v<decltype(visit(row))>) {
        visit(row);
        return budget().Spend();
      } else {
        return visit(row) && budget().Spend();
      }
    });
  } catch (const ArchiveError&) {
    if (!budget().shortfall()) throw;
  }
}

Coverage ArchiveView::Cover(TimeRange asked) {
  Coverage coverage = state_.Cover(asked, options_.sensors);
  const TimeRange doubtful = state_.WhereSpansMayBeLost(asked, options_.sensors);
  if (doubtful.empty() || coverage.shortfall == Shortfall::kUnsent) return coverage;
  Select(fmt::format("SELECT count() FROM {} WHERE kind = 1 AND since < {} AND until > {}{}",
                     server_.Qualified("spans"), sql::Milliseconds(doubtful.to),
                     sql::Milliseconds(doubtful.from), OnlyAskedSensors()),
         std::mem_fn(&Reader::Count), [&](uint64_t gaps) {
           if (gaps > 0) coverage.shortfall = Shortfall::kUnsent;
         });
  return coverage;
}

void ArchiveView::ForEachRecord(Ends ends, const Filter& filter, Order order, RecordVisitor visit) {
  const Rows rows = RowsOf(ends);
  const std::string_view sorting =
      order == Order::kOldestFirst ? "ORDER BY tick" : "ORDER BY tick DESC";
  Select(
      fmt::format("SELECT tick, {}, protocol, port, initiated, {}, bytes, packets, {} {} {}",
                  rows.direction == Direction::kOut ? "host, peer" : "peer, host", outcome_,
                  connections_, From(filter, rows.condition()),
                  order == Order::kAny ? "" : sorting),
      [](Reader& row) {
        return TimedRecord{row.Instant(),
                           {row.Host(), row.Host(), ReadLabel(row), ReadActivity(row)}};
      },
      [&](const TimedRecord& timed) { return visit(Publish(timed)); });
}

OutsideView::Sums ArchiveView::SumEdges(Ends ends, const Filter& filter) {
  const Rows rows = RowsOf(ends);
  Sums sums(memory());
  Select(SelectPairs(From(filter, rows.condition())), PairSum::Read, [&](const PairSum& pair) {
    const HostId host = IdOf(pair.host);
    const HostId peer = IdOf(pair.peer);
    sums[rows.direction == Direction::kOut ? Join(host, peer) : Join(peer, host)] = {pair.traffic,
                                                                                     pair.span};
  });
  return sums;
}

void ArchiveView::ForEachHost(const Filter& filter, HostVisitor visit) {
  std::pmr::vector<HostTotals> totals(memory());
  SumHosts(MayBeWithin("host", options_.confinement.hosts), filter, totals);
  for (HostId host = 0; host < totals.size(); ++host) {
    if (totals[host].out.peers + totals[host].in.peers > 0) visit(host, totals[host]);
  }
}

HostTotals ArchiveView::TotalsOf(HostId host, const Filter& filter) {
  std::pmr::vector<HostTotals> totals(host + 1, memory());
  const Address address = AddressOf(host);
  SumHosts(sql::IsIn("host", {&address, 1}), filter, totals);
  return totals[host];
}

void ArchiveView::SumHosts(std::string_view condition, const Filter& filter,
                           std::pmr::vector<HostTotals>& totals) {
  struct Side {
    bool is_in;
    Address host;
    Activity traffic;
    uint64_t peers;
    TimeRange span;
  };
  ForgetSpans(filter);
  Select(
      fmt::format("SELECT direction, host, {}, uniqExact(peer), {} {} GROUP BY direction, host",
                  sums_, kSpan, From(filter, fmt::format("direction IN (0, 1) AND {}", condition))),
      [](Reader& row) {
        return Side{row.Number<uint8_t>() != 0, row.Host(), ReadActivity(row), row.Count(),
                    ReadSpan(row)};
      },
      [&](const Side& side) {
        const HostId host = IdOf(side.host);
        const Direction direction = side.is_in ? Direction::kIn : Direction::kOut;
        totals.resize(std::max<size_t>(totals.size(), host + 1));
        totals[host][direction] = {.traffic = side.traffic, .peers = LowHalf(side.peers)};
        NoteSpan(host, direction, side.span);
      });
}

void ArchiveView::ForEachRecordFrom(std::span<const Departure> frontier, Direction direction,
                                    const LabelFilter& labels, DepartureVisitor visit) {
  ForEachBatch(frontier, kHostsPerQuery, [&](std::span<const Departure> part) {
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
    std::string condition = IsOf(direction, hosts);
    for (const auto& [comparison, bounds] : {std::pair(">=", &starts), std::pair("<", &ends)}) {
      if (std::ranges::min(*bounds) == std::ranges::max(*bounds)) continue;
      condition += fmt::format(
          " AND tick {} transform(hex(host), [{}], CAST([{}] AS Array(Int64)), toInt64(0))",
          comparison, fmt::join(keys, ","), fmt::join(*bounds, ","));
    }
    Select(SelectPairs(From({.range = hull, .labels = labels}, condition)), PairSum::Read,
           [&](const PairSum& pair) {
             const bool out = direction == Direction::kOut;
             for (const Time tick : {pair.span.from, pair.span.to - Duration(1)}) {
               visit(indexes.at(pair.host),
                     Publish({tick,
                              {out ? pair.host : pair.peer, out ? pair.peer : pair.host, {}, {}}}));
             }
           });
  });
}

void ArchiveView::ForEachOfEdges(std::span<const Ends> edges, const Filter& filter,
                                 EdgeVisitor visit) {
  ForEachBatch(edges, kHostsPerQuery, [&](std::span<const Ends> part) {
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
    Select(SelectPairs(From(filter, condition)), PairSum::Read, [&](const PairSum& pair) {
      const EdgeTotals edge{
          .src = IdOf(pair.host), .dst = IdOf(pair.peer), .traffic = pair.traffic};
      if (wanted.contains(Join(edge.src, edge.dst))) visit(edge);
    });
  });
}

void ArchiveView::SumByService(Ends ends, const Filter& filter, ServiceVisitor visit) {
  Select(
      fmt::format("SELECT protocol, port, {} {} GROUP BY protocol, port", sums_,
                  From(filter, RowsOf(ends).condition())),
      [](Reader& row) { return std::pair{ReadService(row), ReadActivity(row)}; },
      [&](const auto& sum) { visit(sum.first, sum.second); });
}

void ArchiveView::ForEachConversationPart(Ends ends, const Filter& filter, PartVisitor visit) {
  struct Part {
    Label label;
    PairSum pair;
  };
  const Rows rows = RowsOf(ends);
  const bool by_client = rows.direction == Direction::kOut;
  // A client's rows are its calls under their source, and the replies under their destination.
  const std::string condition = fmt::format("direction IN (0, 1) AND direction {} initiated AND {}",
                                            by_client ? "!=" : "=", rows.hosts);
  Select(
      fmt::format("SELECT protocol, port, initiated, {} AS fate, host, peer, {}, {} {} "
                  "GROUP BY host, peer, protocol, port, initiated, fate",
                  outcome_, sums_, kSpan, From(filter, condition)),
      [](Reader& row) { return Part{ReadLabel(row), PairSum::Read(row)}; },
      [&](const Part& part) {
        visit({.client = IdOf(by_client ? part.pair.host : part.pair.peer),
               .server = IdOf(by_client ? part.pair.peer : part.pair.host),
               .label = part.label,
               .traffic = part.pair.traffic,
               .span = part.pair.span});
      });
}

bool ArchiveView::SumByStep(Ends ends, const Filter& filter, Duration step, StepSumVisitor visit) {
  const EdgeSelection& selection = options_.confinement.edges;
  if (!FitsInQuery(selection.src) || !FitsInQuery(selection.dst)) return false;
  Select(
      fmt::format(
          "SELECT toInt64(intDiv(tick, {0}) * {0}) AS start, {1} {2} GROUP BY start ORDER BY start",
          sql::Milliseconds(Time(step)), sums_, From(filter, RowsOf(ends).condition())),
      [](Reader& row) { return std::pair{row.Instant(), ReadActivity(row)}; },
      [&](const auto& sum) { visit(sum.first, sum.second); });
  return true;
}

bool ArchiveView::SumBySensor(Ends ends, const Filter& filter, SensorVisitor visit) {
  Select(
      fmt::format("SELECT sensor, {} {} GROUP BY sensor ORDER BY sum(bytes) DESC, sensor", sums_,
                  From(filter, RowsOf(ends).condition())),
      [](Reader& row) { return std::pair{row.Text(), ReadActivity(row)}; },
      [&](const auto& sum) { visit(sum.first, sum.second); });
  return true;
}

std::optional<Seen> ArchiveView::KnownTimes(Ends ends, const Filter& filter) {
  if (const auto known = OutsideView::KnownTimes(ends, filter)) return known;
  Seen seen;
  Select(
      fmt::format("SELECT {} {} GROUP BY direction", kSpan, From(filter, RowsOf(ends).condition())),
      ReadSpan, [&](TimeRange span) { seen = Seen::In(span); });
  return seen;
}

// Without FINAL, which a bound does not need.
size_t ArchiveView::RecordsAtMost(TimeRange range) {
  if (!counted_ || counted_->first != range) {
    counted_ = {range, 0};
    Select(fmt::format("SELECT count() FROM {} WHERE direction = 0 AND {}",
                       server_.Qualified("records"), sql::IsDuring(range)),
           std::mem_fn(&Reader::Count), [&](uint64_t count) { counted_->second = count; });
  }
  return counted_->second;
}

// The table has each record under its source and under its destination. This reads it under the
// end that is narrower.
ArchiveView::Rows ArchiveView::RowsOf(Ends ends) const {
  const EdgeSelection& selection = options_.confinement.edges;
  const HostSet src = ends.src ? HostsOf(AddressOf(*ends.src)) : selection.src;
  const HostSet dst = ends.dst ? HostsOf(AddressOf(*ends.dst)) : selection.dst;
  const bool out = AddressesIn(src) <= AddressesIn(dst);
  return {.direction = out ? Direction::kOut : Direction::kIn,
          .hosts = fmt::format("{} AND {}", MayBeWithin("host", out ? src : dst),
                               MayBeWithin("peer", out ? dst : src))};
}

std::string ArchiveView::Rows::condition() const {
  return fmt::format("direction = {} AND {}", static_cast<int>(direction), hosts);
}

std::string ArchiveView::SelectPairs(const std::string& from) const {
  return fmt::format("SELECT host, peer, {}, {} {} GROUP BY host, peer", sums_, kSpan, from);
}

// FINAL leaves out the rows that were sent twice. Ticks that came after the state was read stay out
// too, so that all of one answer's queries see the same time.
std::string ArchiveView::From(const Filter& filter, std::string_view condition) const {
  const TimeRange range = filter.range.Intersect({.to = sent_until_});
  return fmt::format("FROM {} FINAL WHERE {} AND {} AND {}{}", server_.Qualified("records"),
                     condition, sql::IsDuring(range), sql::HasLabel(filter.labels, outcome_),
                     OnlyAskedSensors());
}

// To append to a condition.
std::string ArchiveView::OnlyAskedSensors() const {
  std::vector<std::string> sensors;
  sensors.reserve(options_.sensors.size());
  for (const std::string& sensor : options_.sensors) sensors.push_back(sql::Literal(sensor));
  return sensors.empty() ? "" : fmt::format(" AND sensor IN ({})", fmt::join(sensors, ", "));
}

}  // namespace hostgraph
