#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/model/source_report.h"
#include "tests/support/plain_graph.h"

// What was read, as text that is short enough for a table of cases.
namespace hostgraph {

// "10.0.0.1>10.0.0.2 1000/10 tcp/443 initiated"
inline std::string Describe(const TickRecord& record) {
  return fmt::format("{}>{} {}/{} {}{}", record.src.ToString(), record.dst.ToString(),
                     record.traffic.bytes, record.traffic.packets,
                     record.label.service().ToString(),
                     record.label.initiated() ? " initiated" : "");
}

// Each record after its tick, which is in seconds from `origin`. In order of time, then of text.
inline std::string Describe(const PlainGraph& graph, Time origin = At(0s)) {
  std::vector<std::pair<int64_t, std::string>> rows;
  for (const auto& row : graph.rows) {
    rows.emplace_back((row.tick - origin) / 1s, Describe(row.record));
  }
  std::ranges::sort(rows);
  std::string text;
  for (const auto& [seconds, record] : rows) {
    text += fmt::format("{}{}s {}", text.empty() ? "" : ", ", seconds, record);
  }
  return text;
}

// "malformed=2 not_allowed=1", without the zeros.
template <typename Reason>
std::string Describe(const CountsBy<Reason>& counts) {
  std::string text;
  counts.ForEach([&](std::string_view name, uint64_t count) {
    if (count > 0) text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, count);
  });
  return text;
}

}  // namespace hostgraph
