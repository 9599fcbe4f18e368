#include "daemon/storage/archive/clickhouse/sql.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace hostgraph::sql {
namespace {

uint64_t TrailingOnes(int count) {
  return count <= 0 ? 0 : ~uint64_t{0} >> (64 - std::min(count, 64));
}

std::string IsBetweenEndsOf(std::string_view column, const Prefix& prefix) {
  const int free_bits = Prefix::kBits - prefix.length();
  const Address last{.high = prefix.first().high | TrailingOnes(free_bits - 64),
                     .low = prefix.first().low | TrailingOnes(free_bits)};
  return fmt::format("({0} >= toFixedString({1}, 16) AND {0} <= toFixedString({2}, 16))", column,
                     Literal(prefix.first()), Literal(last));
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

std::string IsIn(std::string_view column, std::span<const Address> hosts) {
  std::string list;
  for (const Address host : hosts) list.append(list.empty() ? "" : ", ").append(Literal(host));
  return fmt::format("{} IN ({})", column, list);
}

std::string IsWithin(std::string_view column, const Prefix& prefix) {
  std::string condition = IsBetweenEndsOf(column, prefix);
  // IPv4 hosts and names lie in blocks of the IPv6 space, but in none of its prefixes.
  for (const Prefix block :
       {Prefix(Address::V4(0), 96), Prefix({.high = Address::kNameBlock << 48}, 16)}) {
    if (prefix.length() < block.length()) condition += " AND NOT " + IsBetweenEndsOf(column, block);
  }
  return condition;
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
  std::vector<std::string> services;
  for (const Service service : labels.services) {
    const std::string port =
        service.has_port() ? fmt::format(" AND port = {}", service.port()) : "";
    services.push_back(fmt::format("(protocol = {}{})", service.protocol(), port));
  }
  if (services.empty()) services.emplace_back("1");
  return fmt::format(
      "({}){}{}", fmt::join(services, " OR "), labels.initiated_only ? " AND initiated = 1" : "",
      labels.outcomes == kAllOutcomes
          ? ""
          : fmt::format(" AND {} IN ({})", outcome_column, fmt::join(outcomes, ", ")));
}

}  // namespace hostgraph::sql
