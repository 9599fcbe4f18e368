#include "daemon/storage/archive/archive_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "daemon/storage/archive/clickhouse/sql.h"

namespace hostgraph {
namespace {

// As many rows come in the time of a round trip. It also makes the budget look at its clock.
constexpr size_t kStepsPerQuery = 20'000;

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

std::string IsDuringAny(std::span<const TimeRange> times) {
  std::vector<std::string> conditions;
  conditions.reserve(times.size());
  for (const TimeRange time : times) conditions.push_back(sql::IsDuring(time));
  return sql::AnyOf(conditions);
}

// Without values, each column is taken from a subquery that has it.
std::string SelectGroups(const ArchiveReader::Grouping& grouping, std::string_view first,
                         std::string_view last, std::string_view from) {
  std::vector<std::string> columns;
  std::vector<std::string_view> keys;
  for (const auto& [name, value] : grouping.keys) {
    columns.push_back(value.empty() ? name : fmt::format("{} AS {}", value, name));
    keys.emplace_back(name);
  }
  for (const auto& [name, value] : grouping.counts)
    columns.push_back(fmt::format("sum({}) AS {}", value.empty() ? name : value, name));
  return fmt::format("SELECT {}, min({}) AS first_seen, max({}) AS last_seen {} GROUP BY {}",
                     fmt::join(columns, ", "), first, last, from, fmt::join(keys, ", "));
}

}  // namespace

// The tables have each record under its source and under its destination. This reads it under the
// end that is narrower.
ArchiveReader::Rows ArchiveReader::Rows::Between(const HostSet& src, const HostSet& dst) {
  const bool out = AddressesIn(src) <= AddressesIn(dst);
  return {.direction = out ? Direction::kOut : Direction::kIn,
          .hosts = fmt::format("{} AND {}", sql::MayBeWithin("host", out ? src : dst),
                               sql::MayBeWithin("peer", out ? dst : src))};
}

std::string ArchiveReader::Rows::condition() const {
  return fmt::format("direction = {} AND {}", static_cast<int>(direction), hosts);
}

// A client's rows are its calls under their source, and the replies under their destination.
std::string ArchiveReader::Rows::conversation_condition() const {
  return fmt::format("direction IN (0, 1) AND direction {} initiated AND {}",
                     direction == Direction::kOut ? "!=" : "=", hosts);
}

ArchiveReader::ArchiveReader(const ClickHouse& server, const ArchiveState& state,
                             const std::vector<std::string>& sensors, Duration time_limit,
                             Budget& budget)
    : server_(server),
      budget_(budget),
      // The server gives up a little later than we do, so that its error never comes first.
      limits_{.server_time = time_limit + std::chrono::seconds(2),
              .go_on = [&budget] { return budget.Poll(); }},
      has_outcomes_(state.has_outcomes()),
      is_of_sensors_(sql::IsOfSensors(sensors)),
      sent_until_(state.Cover({}, sensors).range.to) {}

std::string ArchiveReader::Sum(const Filter& filter, Grouping grouping) {
  if (grouping.counts.empty()) {
    grouping.counts = {{.name = "byte_sum", .value = "bytes"},
                       {.name = "packet_sum", .value = "packets"},
                       {.name = "connection_sum", .value = std::string(connections())}};
  }
  const TimeRange range = filter.range.Intersect({.to = sent_until_});
  SumsPlan plan;
  if (!grouping.needs_ticks) {
    plan = SumsPlan::For(range, {.hosts = !grouping.is_of_all_hosts, .step = grouping.step},
                         UsableSums(range));
  }
  if (plan.whole.empty() && plan.parts.empty())
    return SelectGroups(grouping, "tick", "tick", FromRecords(filter, grouping.condition));
  std::string of_sums =
      SelectGroups(grouping, "tick", "last_tick", FromSums(plan, filter.labels, grouping));
  if (!MayHaveRecords(plan.gaps)) return of_sums;

  // Each is grouped by itself first, so that shards send groups and not rows.
  const std::string of_records = SelectGroups(
      grouping, "tick", "tick", FromRecords(plan.gaps, filter.labels, grouping.condition));
  for (Column& key : grouping.keys) key.value.clear();
  for (Column& count : grouping.counts) count.value.clear();
  return SelectGroups(grouping, "first_seen", "last_seen",
                      fmt::format("FROM ({} UNION ALL {})", of_sums, of_records));
}

std::string ArchiveReader::FromRecords(const Filter& filter, std::string_view condition) const {
  const TimeRange range = filter.range.Intersect({.to = sent_until_});
  return FromRecords({&range, 1}, filter.labels, condition);
}

uint64_t ArchiveReader::SelectCount(const std::string& query) {
  uint64_t count = 0;
  Request([&] { count = server_.SelectCount(query, limits_); });
  return count;
}

void ArchiveReader::Request(absl::FunctionRef<void()> request) {
  if (!budget_.Spend(kStepsPerQuery)) return;
  try {
    request();
  } catch (const ArchiveError&) {
    if (!budget_.shortfall()) throw;
  }
}

// Sums only save time, so a user who is refused any part of them goes without.
const std::vector<PeriodSum>& ArchiveReader::UsableSums(TimeRange range) {
  if (range.empty() || range_of_sums_.Covers(range)) return sums_;
  range_of_sums_ = range_of_sums_.Hull(range);
  sums_.clear();
  Request([&] {
    try {
      sums_ = SumsCatalog::Read(server_, range_of_sums_, limits_).Usable();
      if (!sums_.empty() && !CanReadSums(server_, limits_)) sums_.clear();
    } catch (const ArchiveError& error) {
      sums_.clear();
      if (error.code == 0) throw;
    }
  });
  return sums_;
}

// It asks only about whole days, which the server knows to be empty without reading a row.
bool ArchiveReader::MayHaveRecords(const std::vector<TimeRange>& gaps) {
  if (gaps.empty() || gaps == empty_gaps_) return false;
  const auto is_midnight = [](Time time) {
    return time <= kEarliestTime || Floor(time, PeriodSum::kDay) == time;
  };
  const auto is_whole_days = [&](TimeRange gap) {
    return is_midnight(gap.from) && is_midnight(gap.to);
  };
  if (!std::ranges::all_of(gaps, is_whole_days) ||
      SelectCount(fmt::format("SELECT toUInt64(1) FROM {} WHERE {} LIMIT 1",
                              server_.Qualified("records"), IsDuringAny(gaps))) > 0) {
    return true;
  }
  empty_gaps_ = gaps;
  return false;
}

// FINAL leaves out the rows that were sent twice. Such rows have the same tick, so PREWHERE can
// spare it the other times.
std::string ArchiveReader::FromRecords(std::span<const TimeRange> times, const LabelFilter& labels,
                                       std::string_view condition) const {
  return fmt::format("FROM {} FINAL PREWHERE {} WHERE {} AND {} AND {}",
                     server_.Qualified("records"), IsDuringAny(times), condition,
                     sql::HasLabel(labels, outcome()), is_of_sensors_);
}

std::string ArchiveReader::FromSums(const SumsPlan& plan, const LabelFilter& labels,
                                    const Grouping& grouping) const {
  std::vector<std::string> choices;
  if (!plan.whole.empty())
    choices.push_back(fmt::format("id IN ({})", fmt::join(plan.whole, ", ")));
  for (const auto& [id, range] : plan.parts)
    choices.push_back(fmt::format("(id = {} AND {})", id, sql::IsDuring(range)));
  return fmt::format("FROM {} WHERE {} AND {} AND {} AND {}",
                     server_.Qualified(grouping.is_of_all_hosts ? "label_sums" : "edge_sums"),
                     sql::AnyOf(choices), grouping.is_of_all_hosts ? "1" : grouping.condition,
                     sql::HasLabel(labels, outcome()), is_of_sensors_);
}

}  // namespace hostgraph
