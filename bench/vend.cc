#include "core/structures/vend/vend.h"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <set>

#include "bench/measure.h"
#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/database.h"
#include "synthetic/scenarios.h"

namespace hostgraph::bench {
namespace {

constexpr size_t kProbes = 200'000;

using Pairs = std::vector<Vend::Edge>;

Vend::Edge Sorted(uint32_t a, uint32_t b) { return std::minmax(a, b); }
std::string KeyOf(Vend::Edge edge) {
  return Encoder().Fixed(Join(edge.first, edge.second)).bytes();
}

// One end of each pair is any host; the other is of Zipf popularity.
struct Graph {
  Graph(uint32_t host_count, size_t draws) : hosts(host_count), peers(host_count + 1) {
    for (size_t i = 0; i < draws; ++i) {
      const Vend::Edge edge =
          Sorted(dice.Between(1, hosts), static_cast<uint32_t>(std::pow(hosts, dice.Fraction())));
      if (edge.first == edge.second || !present.insert(edge).second) continue;
      edges.push_back(edge);
      peers[edge.first].push_back(edge.second);
      peers[edge.second].push_back(edge.first);
    }
  }

  Pairs Absent(bool with_common_neighbour) {
    Pairs pairs;
    while (pairs.size() < kProbes) {
      const auto [host, middle] = edges[dice.Below(edges.size())];
      const Vend::Edge pair = with_common_neighbour
                                  ? Sorted(host, peers[middle][dice.Below(peers[middle].size())])
                                  : Sorted(dice.Between(1, hosts), dice.Between(1, hosts));
      if (pair.first != pair.second && !present.contains(pair)) pairs.push_back(pair);
    }
    return pairs;
  }

  uint32_t hosts;
  synthetic::Dice dice{1};
  std::set<Vend::Edge> present;
  Pairs edges;
  std::vector<std::vector<uint32_t>> peers;
};

// Nanoseconds for each lookup, with a warm cache.
double LookupTime(const Database& database, const Vend* vend, const Pairs& pairs) {
  const auto snapshot = database.TakeSnapshot();
  const auto look_up = [&] {
    for (const Vend::Edge& pair : pairs) {
      if (vend != nullptr && !vend->MayHaveEdge(pair.first, pair.second)) continue;
      if (snapshot->Get(Table::kState, KeyOf(pair)))
        throw std::logic_error("an absent pair was found");
    }
  };
  look_up();
  return Milliseconds(look_up) * 1e6 / kProbes;
}

std::unique_ptr<Database> Store(const Graph& graph, const std::string& path, double bloom_bits) {
  std::filesystem::remove_all(path);
  auto database = std::make_unique<Database>(Database::Options{.path = path,
                                                               .mode = Database::Mode::kCreate,
                                                               .memory_bytes = MiB(256),
                                                               .bloom_bits = bloom_bits});
  Changes changes;
  for (const Vend::Edge& edge : graph.present)
    changes.Put(Table::kState, KeyOf(edge), "first and last");
  database->Commit(changes);
  database->Flush();
  return database;
}

}  // namespace

void VendScore(const std::string& capture) {
  fmt::print(
      "| hosts, pairs | absent pairs | VEND's score | no filter | VEND | Bloom filter of equal "
      "memory |\n");
  fmt::print("| --- | --- | --- | --- | --- | --- |\n");
  for (const auto& [hosts, draws] :
       {std::pair(200'000U, 1'000'000U), std::pair(40'000U, 2'000'000U)}) {
    Graph graph(hosts, draws);
    const Vend vend = Vend::Build(hosts, graph.edges);
    const double bits =
        8.0 * static_cast<double>(vend.MemoryBytes()) / static_cast<double>(graph.edges.size());
    const auto plain = Store(graph, capture + ".plain", 0);
    const auto bloom = Store(graph, capture + ".bloom", bits);
    for (const bool common : {false, true}) {
      const Pairs pairs = graph.Absent(common);
      const auto passed = std::ranges::count_if(
          pairs, [&](Vend::Edge pair) { return vend.MayHaveEdge(pair.first, pair.second); });
      fmt::print(
          "| {}, {} | {} | {:.3f} | {:.0f} ns | {:.0f} ns | {:.0f} ns, at {:.0f} bits a pair |\n",
          hosts, graph.edges.size(), common ? "with a common neighbour" : "random",
          1 - (static_cast<double>(passed) / kProbes), LookupTime(*plain, nullptr, pairs),
          LookupTime(*plain, &vend, pairs), LookupTime(*bloom, nullptr, pairs), bits);
    }
  }
}

}  // namespace hostgraph::bench
