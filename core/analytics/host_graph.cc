#include "core/analytics/host_graph.h"

#include <algorithm>

namespace hostgraph {
namespace {

void Name(std::pmr::vector<Address>& addresses, HostId id, Address address) {
  if (id >= addresses.size()) addresses.resize(size_t{id} + 1);
  addresses[id] = address;
}

}  // namespace

EdgeCopy EdgeCopy::Of(GraphView& view, const Filter& filter) {
  EdgeCopy copy{.edges = std::pmr::vector<AnalyticsGraph::Edge>(view.memory()),
                .addresses = std::pmr::vector<Address>(view.memory())};
  view.ForEachEdge({}, filter, [&](const EdgeTotals& edge) {
    copy.edges.push_back({.src = edge.src, .dst = edge.dst});
  });
  for (const auto& [src, dst] : copy.edges) {
    Name(copy.addresses, src, view.AddressOf(src));
    Name(copy.addresses, dst, view.AddressOf(dst));
  }
  return copy;
}

void EdgeCopy::Renumber() {
  std::pmr::vector<uint32_t> new_ids(addresses.size(), 0, addresses.get_allocator());
  for (const auto& [src, dst] : edges) new_ids[src] = new_ids[dst] = 1;
  std::pmr::vector<std::pair<Address, uint32_t>> hosts(addresses.get_allocator());
  for (uint32_t id = 0; id < new_ids.size(); ++id) {
    if (new_ids[id] != 0) hosts.emplace_back(addresses[id], id);
  }
  std::ranges::sort(hosts);
  addresses.resize(hosts.size());
  for (uint32_t id = 0; id < hosts.size(); ++id) {
    addresses[id] = hosts[id].first;
    new_ids[hosts[id].second] = id;
  }
  for (AnalyticsGraph::Edge& edge : edges)
    edge = {.src = new_ids[edge.src], .dst = new_ids[edge.dst]};
}

void HostGraph::Follow(const EdgeChanges& changes, ThreadTeam& team) {
  // Of an edge that came and went, or whose ids passed to other hosts, only the last change counts.
  QueryMap<uint64_t, bool> present(memory_);
  for (const EdgeChanges::Change& change : changes.list()) {
    present[Join(change.src, change.dst)] = change.appeared;
    if (!change.appeared) continue;
    Name(addresses_, change.src, change.src_address);
    Name(addresses_, change.dst, change.dst_address);
  }
  std::pmr::vector<AnalyticsGraph::Edge> appeared(memory_);
  std::pmr::vector<AnalyticsGraph::Edge> expired(memory_);
  for (const auto& [edge, is_present] : present) {
    (is_present ? appeared : expired).push_back({.src = HighHalf(edge), .dst = LowHalf(edge)});
  }
  graph_.Erase(std::move(expired), team);
  graph_.Insert(std::move(appeared), team);
}

std::optional<uint32_t> HostGraph::Find(Address host) const {
  for (uint32_t vertex = 0; vertex < addresses_.size(); ++vertex) {
    if (addresses_[vertex] == host && graph_.HasVertex(vertex)) return vertex;
  }
  return std::nullopt;
}

}  // namespace hostgraph
