#include "core/analytics/rankings.h"

#include <algorithm>
#include <cmath>

#include "core/analytics/betweenness.h"
#include "core/analytics/components.h"
#include "core/analytics/pagerank.h"

namespace hostgraph {
namespace {

// Sources times the size of the graph: about a second's work.
constexpr size_t kBetweennessWork = 50'000'000;
constexpr size_t kFewestSources = 8;

// A sum's last bits depend on the ids that hosts happen to have. They must not decide the order.
double Rounded(double score) {
  constexpr int kBits = 32;
  int exponent = 0;
  const double fraction = std::frexp(score, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, kBits)), exponent - kBits);
}

template <typename Visitor>
void ForEachVertex(const Analysis& analysis, Visitor visit) {
  const AnalyticsGraph& graph = analysis.hosts.graph();
  for (uint32_t vertex = 0; vertex < graph.vertex_limit(); ++vertex) {
    if (graph.HasVertex(vertex)) visit(vertex, analysis.hosts.AddressOf(vertex));
  }
}

Listing<ScoredHost> Rank(const Analysis& analysis, std::span<const double> scores, double scale,
                         std::optional<Address> left_out, Page page) {
  auto ranking = RankBy<ScoredHost>(page, analysis.budget.memory(),
                                    [](const ScoredHost& a, const ScoredHost& b) {
                                      return std::tie(b.score, a.host) < std::tie(a.score, b.host);
                                    });
  ForEachVertex(analysis, [&](uint32_t vertex, Address host) {
    if (host != left_out && vertex < scores.size())
      ranking.Add({.host = host, .score = Rounded(scores[vertex] * scale)});
  });
  return std::move(ranking).Finish();
}

// By a fixed hash of their addresses, so that every run picks the same.
std::pmr::vector<uint32_t> SampleSources(const Analysis& analysis) {
  const AnalyticsGraph& graph = analysis.hosts.graph();
  const size_t most =
      std::max(kBetweennessWork / (graph.edge_count() + graph.vertex_count() + 1), kFewestSources);
  auto sample =
      RankBy<std::pair<uint64_t, uint32_t>>({.limit = most}, analysis.budget.memory(), std::less());
  const Hasher hasher(0);
  ForEachVertex(analysis, [&](uint32_t vertex, Address host) {
    sample.Add({hasher(host.high, host.low), vertex});
  });
  std::pmr::vector<uint32_t> sources(analysis.budget.memory());
  for (const auto& [hash, vertex] : std::move(sample).Finish().TakeRows())
    sources.push_back(vertex);
  return sources;
}

}  // namespace

Scores RankByPageRank(const Analysis& analysis, std::optional<uint32_t> iterations, Page page) {
  const PageRanks ranks =
      PageRank(analysis.hosts.graph(), iterations, analysis.team, analysis.budget);
  return {.listing = Rank(analysis, ranks.scores, 1, std::nullopt, page),
          .exact = iterations || ranks.converged};
}

Scores RankByBetweenness(const Analysis& analysis, std::optional<Address> source, Page page) {
  const AnalyticsGraph& graph = analysis.hosts.graph();
  std::pmr::vector<uint32_t> sources(analysis.budget.memory());
  if (!source) {
    sources = SampleSources(analysis);
  } else if (const auto vertex = analysis.hosts.Find(*source)) {
    sources.push_back(*vertex);
  }
  const bool exact = source || sources.size() == graph.vertex_count();
  const double scale =
      exact ? 1 : static_cast<double>(graph.vertex_count()) / static_cast<double>(sources.size());
  const auto scores = Betweenness(graph, sources, analysis.team, analysis.budget);
  return {.listing = Rank(analysis, scores, scale, source, page), .exact = exact};
}

Listing<Component> ListComponents(const Analysis& analysis, Page page) {
  std::pmr::memory_resource* memory = analysis.budget.memory();
  const auto labels = Components(analysis.hosts.graph(), analysis.team, analysis.budget);
  auto ranking = RankBy<Component>(page, memory, [](const Component& a, const Component& b) {
    return std::tie(b.size, a.lowest) < std::tie(a.size, b.lowest);
  });
  // Labels of a search that was cut short would show segments apart that are not.
  if (analysis.budget.shortfall()) return std::move(ranking).Finish();

  QueryMap<uint32_t, std::pair<size_t, Address>> found(memory);
  ForEachVertex(analysis, [&](uint32_t vertex, Address host) {
    auto& [size, lowest] = found.try_emplace(labels[vertex], 0, host).first->second;
    ++size;
    lowest = std::min(lowest, host);
  });
  for (const auto& [label, entry] : found)
    ranking.Add({.size = entry.first, .label = label, .lowest = entry.second});
  Listing<Component> listing = std::move(ranking).Finish();

  QueryMap<uint32_t, std::vector<Address>*> listed(memory);
  for (Component& component : listing.mutable_rows()) listed[component.label] = &component.hosts;
  ForEachVertex(analysis, [&](uint32_t vertex, Address host) {
    const auto component = listed.find(labels[vertex]);
    if (component == listed.end()) return;
    std::vector<Address>& hosts = *component->second;
    hosts.insert(std::ranges::upper_bound(hosts, host), host);
    if (hosts.size() > kHostsPerComponent) hosts.pop_back();
  });
  return listing;
}

}  // namespace hostgraph
