#include "exporters/files/graph_file.h"

#include <gtest/gtest.h>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

TEST(GraphFile, StopsGatheringHostsWhenItsBudgetIsSpent) {
  std::pmr::vector<GraphFile::Edge> edges;
  for (uint32_t i = 0; i < 100'000; ++i)
    edges.push_back({Host(i), Host(0), Sent(1), At(0s), At(0s)});
  Budget budget(nullptr, [] { return Shortfall::kYielded; });
  const GraphFile file(GraphFormat::kGraphMl, std::move(edges), budget);
  EXPECT_EQ(budget.shortfall(), Shortfall::kYielded);
  EXPECT_LT(budget.spent(), 10'000);
}

}  // namespace
}  // namespace hostgraph
