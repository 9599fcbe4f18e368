#include "daemon/storage/history/pair_filter.h"

namespace hostgraph {
namespace {

// A code, an address, and its slots in an index that is doubling.
constexpr size_t kBytesPerHost = 112;
constexpr size_t kMaxNeighbors = size_t{1} << 18;

}  // namespace

PairFilter::PairFilter(size_t memory_bytes, uint64_t seed,
                       absl::FunctionRef<void(PairVisitor)> for_each_pair)
    : max_hosts_(memory_bytes / kBytesPerHost), hosts_(seed) {
  std::vector<Vend::Edge> edges;
  // If peeling the whole graph takes too much memory, fewer hosts have fewer edges.
  for (bool fits = false; !fits;) {
    fits = true;
    for_each_pair([&](HostPair pair) {
      const Vend::Edge edge(Admit(pair.src), Admit(pair.dst));
      if (!fits || edge.first == 0 || edge.second == 0) return;
      edges.push_back(edge);
      fits = (edges.capacity() * sizeof edge) + Vend::BuildBytes(hosts_.id_limit(), edges.size()) <=
             memory_bytes / 4 * 7;
    });
    if (fits) break;
    max_hosts_ = hosts_.size() / 4;
    hosts_ = HostTable(seed);
    lacks_hosts_ = false;
    edges.clear();
  }
  vend_ = Vend::Build(hosts_.id_limit(), edges);
}

bool PairFilter::MayHave(HostPair pair) const {
  const uint32_t src = IdOf(pair.src);
  const uint32_t dst = IdOf(pair.dst);
  return src == 0 || dst == 0 ? lacks_hosts_ : vend_.MayHaveEdge(src, dst);
}

void PairFilter::Insert(HostPair pair, PeerReader peers) {
  const uint32_t src = Admit(pair.src);
  const uint32_t dst = Admit(pair.dst);
  if (src == 0 || dst == 0) return;
  vend_.Insert(src, dst, [&](uint32_t id, std::vector<uint32_t>& neighbors) {
    return ReadNeighbors(id, peers, neighbors);
  });
}

void PairFilter::Erase(HostPair pair, PeerReader peers) {
  const uint32_t src = IdOf(pair.src);
  const uint32_t dst = IdOf(pair.dst);
  if (src == 0 || dst == 0) return;
  vend_.Erase(src, dst, [&](uint32_t id, std::vector<uint32_t>& neighbors) {
    return ReadNeighbors(id, peers, neighbors);
  });
}

uint32_t PairFilter::Admit(Address host) {
  if (hosts_.size() < max_hosts_) return hosts_.FindOrAdd(host, hosts_.Hash(host)) + 1;
  const uint32_t id = IdOf(host);
  lacks_hosts_ = lacks_hosts_ || id == 0;
  return id;
}

bool PairFilter::ReadNeighbors(uint32_t id, PeerReader peers,
                               std::vector<uint32_t>& neighbors) const {
  neighbors.clear();
  peers(hosts_[id - 1], [&](Address peer) {
    const uint32_t neighbor = IdOf(peer);
    if (neighbor != 0 && neighbors.size() < kMaxNeighbors) neighbors.push_back(neighbor);
  });
  return neighbors.size() < kMaxNeighbors;
}

}  // namespace hostgraph
