#include "core/structures/cuckoo_graph/cuckoo_graph.h"

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "tests/support/property.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// Without kicks, and with tables filled to the brim, the denylists are in constant use.
struct HarshTuning : CuckooTuning {
  static constexpr int kMaxKicks = 0;
  static constexpr size_t kDenylistLimit = 2;
  static constexpr size_t kGrowAtPercent = 100;
};

using Chain = CuckooChain<uint64_t>;

TEST(KeyBucket, VectorAndPortableComparesAgree) {
  Dice dice(1);
  for (int round = 0; round < 1000; ++round) {
    KeyBucket bucket{};
    for (uint32_t& key : bucket.keys) key = dice.Below(4) * 0x55555555U;
    const uint32_t wanted = dice.Below(4) * 0x55555555U;
    ASSERT_EQ(bucket.Match(wanted), bucket.MatchPortable(wanted));
  }
}

TEST(CuckooChain, GrowsByTable2AndShrinksBack) {
  const std::vector<Chain::Shape> table2{{2, 0, 0}, {2, 1, 0}, {2, 1, 1}, {4, 2, 0},
                                         {4, 2, 2}, {8, 4, 0}, {8, 4, 4}, {16, 8, 0}};
  Chain chain(1);
  std::vector<Chain::Shape> shapes{chain.shape()};
  const auto note = [&] {
    if (chain.shape() != shapes.back()) shapes.push_back(chain.shape());
  };
  for (uint32_t key = 0; key < 200; ++key, note()) chain.Insert(key, key);
  EXPECT_EQ(shapes, table2);

  shapes = {chain.shape()};
  for (uint32_t key = 0; key < 200; ++key, note()) chain.Erase(key);
  EXPECT_THAT(shapes, testing::ElementsAreArray(table2.rbegin(), table2.rend()));
}

TEST(CuckooChain, AFullDenylistForcesGrowth) {
  CuckooChain<uint64_t, HarshTuning> chain(1);
  size_t most_denied = 0;
  bool grew_with_room_left = false;
  for (uint32_t key = 0; key < 2000; ++key) {
    const size_t capacity = chain.capacity();
    chain.Insert(key, key);
    most_denied = std::max(most_denied, chain.denied());
    grew_with_room_left |= chain.capacity() > capacity && chain.size() < capacity;
  }
  EXPECT_EQ(most_denied, HarshTuning::kDenylistLimit);
  EXPECT_TRUE(grew_with_room_left);
  for (uint32_t key = 0; key < 2000; ++key) ASSERT_THAT(chain.Find(key), testing::Pointee(key));
}

using Model = std::map<std::pair<uint32_t, uint32_t>, uint64_t>;

template <typename Graph>
void ExpectSame(const Graph& graph, const Model& model, uint32_t vertex) {
  Model all;
  graph.ForEachEdge([&](uint32_t u, uint32_t v, uint64_t weight) {
    return all.emplace(std::pair(u, v), weight).second;
  });
  EXPECT_EQ(all, model);
  EXPECT_EQ(graph.edge_count(), model.size());

  Model own;
  graph.ForEachSuccessor(vertex, [&](uint32_t v, uint64_t weight) {
    return own.emplace(std::pair(vertex, v), weight).second;
  });
  EXPECT_EQ(own, Model(model.lower_bound({vertex, 0}), model.upper_bound({vertex, UINT32_MAX})));
}

template <typename Tuning>
void GrowAndEmpty(Dice& dice, uint32_t size) {
  CuckooGraph<uint64_t, Tuning> graph(dice.Bits());
  const size_t empty_bytes = graph.MemoryBytes();
  Model model;
  // Ids run through UINT32_MAX and 0, and a few of them are hubs.
  const auto id = [&](bool hub) { return dice.Below(hub ? 3 : size * 4) - 1; };
  for (uint32_t step = 0; step < size * 25; ++step) {
    const uint32_t u = id(dice.OneIn(2));
    const uint32_t v = id(false);
    const auto known = model.find({u, v});
    ASSERT_EQ(graph.Find(u, v) != nullptr, known != model.end());
    if (known == model.end() || dice.OneIn(3)) {
      graph.Add(u, v, step + 1);
      model[{u, v}] += step + 1;
    } else {
      graph.Erase(u, v);
      model.erase(known);
    }
  }
  std::vector<std::pair<uint32_t, uint32_t>> left;
  for (const auto& [edge, weight] : model) left.push_back(edge);
  for (; !left.empty(); left.pop_back()) {
    std::swap(left.back(), left[dice.Below(left.size())]);
    if (dice.OneIn(size * size_t{2})) ExpectSame(graph, model, left.back().first);
    ASSERT_THAT(graph.Find(left.back().first, left.back().second),
                testing::Pointee(model[left.back()]));
    graph.Erase(left.back().first, left.back().second);
    model.erase(left.back());
  }
  EXPECT_EQ(graph.vertex_count() + graph.edge_count() + graph.chain_count(), 0);
  EXPECT_LE(graph.MemoryBytes(), 3 * empty_bytes);
}

TEST(CuckooGraph, AgreesWithAMapThroughGrowthAndDeletion) { ForAll(GrowAndEmpty<CuckooTuning>); }

TEST(CuckooGraph, LosesNothingWhenKicksFail) { ForAll(GrowAndEmpty<HarshTuning>); }

template <typename Tuning>
void AddInBatches(Dice& dice, uint32_t size) {
  using Graph = CuckooGraph<uint32_t, Tuning>;
  Graph graph(dice.Bits());
  Model model;
  std::set<uint32_t> vertices;
  for (uint32_t round = 0; round < size; ++round) {
    const bool only_new_vertices = dice.OneIn(3);
    std::vector<typename Graph::Update> batch;
    for (uint32_t draws = dice.Below(kPrefetchBatch + 1); draws > 0; --draws) {
      const uint32_t u = dice.Below(dice.OneIn(2) ? 3 : size * 20);
      const uint32_t v = dice.Below(size * size_t{4});
      if (!vertices.insert(u).second && only_new_vertices) continue;
      if (model.try_emplace({u, v}, round).second) batch.push_back({u, v, round});
    }
    only_new_vertices ? graph.AddFirstEdges(batch) : graph.AddAbsent(batch);
  }
  ExpectSame(graph, model, 0);
  for (const auto& [edge, weight] : model) {
    ASSERT_THAT(graph.Find(edge.first, edge.second), testing::Pointee(weight));
  }
}

TEST(CuckooGraph, BatchesAgreeWithAMap) {
  ForAll(AddInBatches<CuckooTuning>);
  ForAll(AddInBatches<HarshTuning>);
}

TEST(CuckooGraph, AVertexLeavesAndReturnsToItsInlineSlots) {
  CuckooGraph<uint64_t> graph(1);
  for (uint32_t v = 0; v < 3; ++v) graph.Add(7, v, v + 1);
  EXPECT_EQ(graph.chain_count(), 0);
  graph.Add(7, 3, 4);
  EXPECT_EQ(graph.chain_count(), 1);
  graph.Erase(7, 0);
  EXPECT_EQ(graph.chain_count(), 0);
  ExpectSame(graph, {{{7, 1}, 2}, {{7, 2}, 3}, {{7, 3}, 4}}, 7);
}

}  // namespace
}  // namespace hostgraph
