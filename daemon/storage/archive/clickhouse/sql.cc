#include "daemon/storage/archive/clickhouse/sql.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace hostgraph::sql {
namespace {

std::string IsAmong(const ServiceSet& services) {
  if (services.IsEverything()) return "1";
  std::vector<std::string> runs;
  ForEachRunOf(services, [&](Service first, Service last) {
    runs.push_back(first.has_port()
                       ? fmt::format("(protocol = {} AND port >= {} AND port <= {})",
                                     first.protocol(), first.port(), last.port())
                       : fmt::format("(protocol >= {} AND protocol <= {} AND port < 0)",
                                     first.protocol(), last.protocol()));
  });
  return AnyOf(runs);
}

}  // namespace

std::string Literal(std::string_view bytes) {
  std::string literal = "'";
  for (const char byte : bytes) {
    const bool is_plain = (byte >= '0' && byte <= '9') || (byte >= 'a' && byte <= 'z') ||
                          (byte >= 'A' && byte <= 'Z');
    literal +=
        is_plain ? std::string(1, byte) : fmt::format("\\x{:02X}", static_cast<uint8_t>(byte));
  }
  return literal + '\'';
}

std::string Literal(Address host) {
  const std::string hex = Hex(host);
  std::string literal = "'";
  for (size_t at = 0; at < hex.size(); at += 2) literal.append("\\x").append(hex, at, 2);
  return literal + '\'';
}

std::string Hex(Address host) { return fmt::format("{:016X}{:016X}", host.high, host.low); }

int64_t Milliseconds(Time time) {
  const Time bounded = std::clamp(time, kEarliestTime, kLatestTime + kLongestDuration);
  return std::chrono::ceil<std::chrono::milliseconds>(bounded.time_since_epoch()).count();
}

bool Fits(const HostSet& hosts) {
  constexpr size_t kMostRanges = 256;
  return hosts.Ranges().size() <= kMostRanges;
}

std::string AnyOf(std::span<const std::string> conditions) {
  return conditions.empty() ? "0" : fmt::format("({})", fmt::join(conditions, " OR "));
}

std::string IsIn(std::string_view column, std::span<const Address> hosts) {
  std::string list;
  for (const Address host : hosts) list.append(list.empty() ? "" : ", ").append(Literal(host));
  return fmt::format("{} IN ({})", column, list);
}

std::string IsWithin(std::string_view column, const HostSet& hosts) {
  if (hosts.IsEverything()) return "1";
  std::vector<std::string> ranges;
  for (const auto& [first, end] : hosts.Ranges()) {
    const std::string below =
        end ? fmt::format(" AND {} < toFixedString({}, 16)", column, Literal(*end)) : "";
    ranges.push_back(fmt::format("({} >= toFixedString({}, 16){})", column, Literal(first), below));
  }
  return AnyOf(ranges);
}

std::string MayBeWithin(std::string_view column, const HostSet& hosts) {
  return Fits(hosts) ? IsWithin(column, hosts) : "1";
}

std::string IsOfSensors(std::span<const std::string> sensors) {
  std::vector<std::string> literals;
  literals.reserve(sensors.size());
  for (const std::string& sensor : sensors) literals.push_back(Literal(sensor));
  return sensors.empty() ? "1" : fmt::format("sensor IN ({})", fmt::join(literals, ", "));
}

std::string IsDuring(TimeRange range) {
  return fmt::format("tick >= {} AND tick < {}", Milliseconds(range.from), Milliseconds(range.to));
}

std::string HasLabel(const LabelFilter& labels, std::string_view outcome_column) {
  std::vector<size_t> outcomes;
  for (size_t number = 0; number < NamesOf(Outcome{}).size(); ++number) {
    if (labels.outcomes.Contains(static_cast<Outcome>(number))) outcomes.push_back(number);
  }
  if (outcomes.empty()) return "0";

  return fmt::format(
      "{}{}{}", IsAmong(labels.services), labels.initiated_only ? " AND initiated = 1" : "",
      labels.outcomes == kAllOutcomes
          ? ""
          : fmt::format(" AND {} IN ({})", outcome_column, fmt::join(outcomes, ", ")));
}

}  // namespace hostgraph::sql
