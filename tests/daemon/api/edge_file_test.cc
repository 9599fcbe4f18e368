#include "daemon/api/export/edge_file.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "config/settings.h"
#include "synthetic/scenarios.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr Page kEveryEdge{.limit = SIZE_MAX};

std::string FileOf(GraphFormat format, const std::vector<FileEdge>& edges, Page page,
                   size_t memory_bytes) {
  MemoryPool memory(2 * memory_bytes);
  EdgeFile file(format, page, memory_bytes, &memory);
  for (const FileEdge& edge : edges) file.Add(edge);
  Budget budget;
  file.Finish(budget);
  std::string text;
  for (std::string part = file.NextPart(); !part.empty(); part = file.NextPart()) text += part;
  return text;
}

// With everything in memory.
std::string PlainFileOf(GraphFormat format, std::vector<FileEdge> edges, Page page) {
  std::ranges::sort(edges, {}, [](const FileEdge& edge) {
    return std::tuple(~edge.traffic.bytes, edge.src, edge.dst);
  });
  const GraphSyntax& syntax = GraphSyntax::Of(format);
  std::string text(syntax.head);
  std::string edge_lines;
  std::set<Address> declared;
  for (size_t i = page.offset; i < edges.size() && i - page.offset < page.limit; ++i) {
    for (const Address host : {edges[i].src, edges[i].dst}) {
      if (syntax.append_host != nullptr && declared.insert(host).second)
        syntax.append_host(text, host);
    }
    syntax.append_edge(edge_lines, edges[i]);
  }
  return text + edge_lines + std::string(syntax.tail);
}

std::vector<FileEdge> ManyEdges() {
  synthetic::Dice dice(1);
  std::vector<FileEdge> edges;
  edges.reserve(12'000);
  for (uint32_t i = 0; i < 12'000; ++i)
    edges.push_back({Host(i % 4000), Host(i / 2), Sent(dice.Below(50)), At(0s), At(1s)});
  return edges;
}

TEST(EdgeFile, HasTheLinesOfEachFormat) {
  const std::vector<FileEdge> edges{{.src = Ip("10.0.0.1"),
                                     .dst = Ip("::"),
                                     .traffic = {.bytes = 999'999, .packets = 7, .connections = 2},
                                     .first_seen = Time(1'714'986'000s),
                                     .last_seen = Time(1'735'689'599'050ms)}};
  EXPECT_EQ(FileOf(GraphFormat::kCsv, edges, kEveryEdge, KiB(64)),
            "src,dst,bytes,packets,first_seen,last_seen,connections\n"
            "10.0.0.1,::,999999,7,2024-05-06T09:00:00Z,2024-12-31T23:59:59.050Z,2\n");
  EXPECT_EQ(FileOf(GraphFormat::kDot, edges, kEveryEdge, KiB(64)), R"(digraph hostgraph {
  "10.0.0.1" [label="10.0.0.1"];
  "::" [label="::"];
  "10.0.0.1" -> "::" [bytes=999999, packets=7, first_seen="2024-05-06T09:00:00Z", last_seen="2024-12-31T23:59:59.050Z", penwidth=3.0, connections=2];
}
)");
  EXPECT_THAT(FileOf(GraphFormat::kGraphMl, edges, kEveryEdge, KiB(64)), testing::EndsWith(R"(
<node id="10.0.0.1"/>
<node id="::"/>
<edge source="10.0.0.1" target="::"><data key="bytes">999999</data><data key="packets">7</data><data key="first_seen">2024-05-06T09:00:00Z</data><data key="last_seen">2024-12-31T23:59:59.050Z</data><data key="connections">2</data></edge>
</graph>
</graphml>
)"));
}

TEST(EdgeFile, IsTheSameWhenNeitherEdgesNorHostsFitInMemory) {
  const std::vector<FileEdge> edges = ManyEdges();
  for (const GraphFormat format : {GraphFormat::kCsv, GraphFormat::kGraphMl}) {
    for (const Page page : {kEveryEdge, Page{.offset = 5000, .limit = 3000},
                            Page{.offset = 20'000, .limit = SIZE_MAX}, Page{.limit = 0}}) {
      const bool is_same = FileOf(format, edges, page, KiB(32)) == PlainFileOf(format, edges, page);
      EXPECT_TRUE(is_same) << page.offset << " " << page.limit;
    }
  }
}

TEST(EdgeFile, StopsListingHostsWhenItsBudgetIsSpent) {
  EdgeFile file(GraphFormat::kGraphMl, kEveryEdge, MiB(1), std::pmr::get_default_resource());
  for (const FileEdge& edge : ManyEdges()) file.Add(edge);
  Budget budget(nullptr, [] { return Shortfall::kAbandoned; });
  file.Finish(budget);
  EXPECT_EQ(budget.shortfall(), Shortfall::kAbandoned);
  EXPECT_LT(budget.spent(), 5000);
}

}  // namespace
}  // namespace hostgraph
