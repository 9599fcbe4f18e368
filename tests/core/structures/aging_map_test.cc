#include "core/structures/aging_map.h"

#include <gtest/gtest.h>

#include <vector>

namespace hostgraph {
namespace {

TEST(AgingMap, ForgetsWhatWasTouchedLongestAgo) {
  AgingMap<int> map(2);
  std::vector<int> forgotten;
  const auto note = [&](int value) { forgotten.push_back(value); };
  for (const int key : {1, 2, 3, 1, 4}) map.Touch(static_cast<uint64_t>(key), key * 10, note);
  EXPECT_EQ(forgotten, std::vector{20});
  EXPECT_EQ(map.Touch(1, 0), 10);
  map.Erase(3);
  EXPECT_EQ(map.Touch(3, 0), 0);
  EXPECT_EQ(map.Touch(2, 0), 0);
}

}  // namespace
}  // namespace hostgraph
