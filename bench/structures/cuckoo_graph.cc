#include "core/structures/cuckoo_graph/cuckoo_graph.h"

#include <boost/unordered/unordered_flat_map.hpp>

#include "bench/structures/stream.h"

namespace hostgraph::bench {
namespace {

using Cuckoo = CuckooGraph<uint32_t>;

class NestedMaps {
 public:
  explicit NestedMaps(uint64_t /*seed*/) {}

  void Add(uint32_t u, uint32_t v, uint32_t weight) { maps_[u][v] += weight; }

  const uint32_t* Find(uint32_t u, uint32_t v) const {
    const auto successors = maps_.find(u);
    if (successors == maps_.end()) return nullptr;
    const auto found = successors->second.find(v);
    return found == successors->second.end() ? nullptr : &found->second;
  }

  template <typename Visitor>
  void ForEachSuccessor(uint32_t u, Visitor visit) const {
    const auto successors = maps_.find(u);
    if (successors == maps_.end()) return;
    for (const auto& [v, weight] : successors->second) visit(v, weight);
  }

  // Without what the allocator adds, which CuckooGraph's figure includes.
  size_t MemoryBytes() const {
    size_t bytes = maps_.bucket_count() * (sizeof(Outer::value_type) + 1);
    for (const auto& [u, inner] : maps_)
      bytes += inner.bucket_count() * (sizeof(Inner::value_type) + 1);
    return bytes;
  }

 private:
  using Inner = boost::unordered_flat_map<uint32_t, uint32_t>;
  using Outer = boost::unordered_flat_map<uint32_t, Inner>;

  Outer maps_;
};

template <typename Graph>
Graph Build() {
  Graph graph(1);
  for (const Dolha::Update& edge : Stream::Get().edges) graph.Add(edge.src, edge.dst, 1);
  return graph;
}

template <typename Graph>
void Insert(benchmark::State& state) {
  const size_t edges = Stream::Get().edges.size();
  while (state.KeepRunning()) benchmark::DoNotOptimize(Build<Graph>());
  CountNanoseconds(state, edges);
  state.counters["bytes an edge"] =
      static_cast<double>(Build<Graph>().MemoryBytes()) / static_cast<double>(edges);
}

void InsertInBatches(benchmark::State& state) {
  std::vector<Cuckoo::Update> updates;
  for (const auto& edge : Stream::Get().edges) updates.push_back({edge.src, edge.dst, 1});
  while (state.KeepRunning()) {
    Cuckoo graph(1);
    ForEachBatch(std::span(updates), kPrefetchBatch, [&](auto batch) { graph.AddAbsent(batch); });
    benchmark::DoNotOptimize(graph);
  }
  CountNanoseconds(state, updates.size());
}

template <typename Graph>
void QueryEdges(benchmark::State& state) {
  const auto graph = Build<Graph>();
  auto edges = Stream::Get().edges;
  // Against the order of insertion, in which the rival's allocations lie.
  std::ranges::sort(edges, {},
                    [](const auto& edge) { return Hasher::Scramble(Join(edge.src, edge.dst)); });
  while (state.KeepRunning()) {
    uint32_t sum = 0;
    for (const Dolha::Update& edge : edges) sum += *graph.Find(edge.src, edge.dst);
    benchmark::DoNotOptimize(sum);
  }
  CountNanoseconds(state, edges.size());
}

template <typename Graph>
void QuerySuccessors(benchmark::State& state) {
  const auto graph = Build<Graph>();
  const uint32_t hosts = Stream::Get().hosts;
  while (state.KeepRunning()) {
    uint32_t sum = 0;
    for (uint32_t u = 0; u < hosts; ++u) {
      graph.ForEachSuccessor(u, [&](uint32_t v, uint32_t weight) {
        sum += v + weight;
        return true;
      });
    }
    benchmark::DoNotOptimize(sum);
  }
  CountNanoseconds(state, hosts);
}

void FillUntilFailure(benchmark::State& state) {
  uint64_t seed = 0;
  double loads = 0;
  while (state.KeepRunning()) {
    CuckooTable<uint32_t> table(1U << 14);
    seed = Hasher::Scramble(seed + 1);
    for (uint32_t key = 0; table.Claim(key, CuckooHash(key, seed)) != nullptr ||
                           !table.KickIn({.key = key, .value = 0}, seed, CuckooTuning::kMaxKicks);
         ++key) {
    }
    loads += static_cast<double>(table.size()) / static_cast<double>(table.capacity());
  }
  state.counters["load"] = {loads, benchmark::Counter::kAvgIterations};
}

BENCHMARK(Insert<Cuckoo>)->Name("CuckooGraph/Insert");
BENCHMARK(InsertInBatches)->Name("CuckooGraph/Insert in batches, as the window does");
BENCHMARK(Insert<NestedMaps>)->Name("CuckooGraph/Insert, nested maps");
BENCHMARK(QueryEdges<Cuckoo>)->Name("CuckooGraph/Edge query");
BENCHMARK(QueryEdges<NestedMaps>)->Name("CuckooGraph/Edge query, nested maps");
BENCHMARK(QuerySuccessors<Cuckoo>)->Name("CuckooGraph/Successors of a host");
BENCHMARK(QuerySuccessors<NestedMaps>)->Name("CuckooGraph/Successors of a host, nested maps");
BENCHMARK(FillUntilFailure)->Name("CuckooGraph/One table, at its first failed insert");

}  // namespace
}  // namespace hostgraph::bench
