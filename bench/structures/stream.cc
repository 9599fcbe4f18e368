#include "bench/structures/stream.h"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>

#include "core/graph/host_table.h"
#include "core/graph/tick_batcher.h"
#include "synthetic/scenarios.h"

namespace hostgraph::bench {
namespace {

Stream Make() {
  Stream stream;
  HostTable hosts(1);
  boost::unordered_flat_map<uint64_t, Traffic> totals;
  const auto id = [&](Address host) { return hosts.FindOrAdd(host, hosts.Hash(host)); };
  TickBatcher batcher({}, [&](const SealedTick& tick) {
    auto& updates = stream.ticks.emplace_back();
    for (const auto& [src, dst, label, traffic] : tick.records) {
      updates.push_back({.src = id(src), .dst = id(dst), .label = label.bits(), .weight = traffic});
      totals[Join(updates.back().src, updates.back().dst)] += traffic.sent();
    }
    stream.records += updates.size();
  });
  batcher.Add(synthetic::Backbone(10'000'000, 1), [](const Packet& /*late*/) {});
  batcher.Flush();
  stream.hosts = hosts.id_limit();
  for (const auto& [edge, weight] : totals) {
    stream.edges.push_back(
        {.src = HighHalf(edge), .dst = LowHalf(edge), .weight = Activity::Of(weight, 0)});
  }
  // Not the order of a hash table, which would favour the rival that is one.
  std::ranges::shuffle(stream.edges, std::mt19937_64(1));
  return stream;
}

}  // namespace

const Stream& Stream::Get() {
  static const Stream stream = Make();
  return stream;
}

}  // namespace hostgraph::bench
