#pragma once

#include <fmt/format.h>

#include <map>
#include <string>
#include <tuple>

#include "tests/daemon/inputs/replay_rig.h"

namespace hostgraph {

// One line for each edge, service and outcome, with hosts by their last byte and times in seconds
// from At(0s), which is 1714986000 or 2024-05-06T09:00:00Z: "1>2 tcp/22 call answered 900/3 x1
// 0-10".
inline std::string Summarise(const Replayed& replayed) {
  struct Sum {
    Activity traffic;
    int64_t first = 0;
    int64_t last = 0;
  };
  std::map<std::string, Sum> sums;
  for (const auto& [tick, record] : replayed.graph.rows) {
    const int64_t second = (tick - At(0s)) / 1s;
    const std::string key = fmt::format(
        "{}>{} {} {}", record.src.low & 0xff, record.dst.low & 0xff,
        record.label.service().ToString(),
        record.label.initiated() ? fmt::format("call {}", NameOf(record.label.outcome())) : "back");
    Sum& sum = sums.try_emplace(key, Sum{.traffic = {}, .first = second}).first->second;
    sum.traffic += record.traffic;
    sum.last = second;
  }
  std::string text = replayed.error;
  for (const auto& [key, sum] : sums) {
    text += fmt::format("{}{} {}/{} x{} {}-{}", text.empty() ? "" : "\n", key, sum.traffic.bytes,
                        sum.traffic.packets, sum.traffic.connections, sum.first, sum.last);
  }
  return text;
}

}  // namespace hostgraph
