#pragma once

#include <map>
#include <vector>

#include "core/graph/tick_batcher.h"

namespace hostgraph {

// The records that these packets become, in order of their ticks.
inline std::vector<TickRecord> RecordsOf(std::span<const Packet> packets,
                                         const TickBatcher::Options& options = {}) {
  std::vector<TickRecord> records;
  TickBatcher batcher(options, [&](const SealedTick& tick) {
    records.insert(records.end(), tick.records.begin(), tick.records.end());
  });
  batcher.Add(packets, [](const Packet& /*late*/) {});
  batcher.Flush();
  return records;
}

// The initiated traffic as "1>2 tcp/22 answered x3": each host's last byte, and the connections.
inline std::string CallsAmong(std::span<const TickRecord> records) {
  std::map<std::string, uint64_t> calls;
  for (const auto& [src, dst, label, traffic] : records) {
    if (!label.initiated()) continue;
    calls[fmt::format("{}>{} {} {}", src.low & 0xff, dst.low & 0xff, label.service().ToString(),
                      NameOf(label.outcome()))] += traffic.connections;
  }
  std::string text;
  for (const auto& [call, count] : calls)
    text += fmt::format("{}{} x{}", text.empty() ? "" : ", ", call, count);
  return text;
}

// The record of a packet that is seen all alone.
inline TickRecord RecordOf(Packet packet) {
  packet.lasted = {};
  return RecordsOf({&packet, 1}).at(0);
}

}  // namespace hostgraph
