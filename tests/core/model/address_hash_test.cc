#include <gtest/gtest.h>

#include <boost/container_hash/hash.hpp>
#include <cstdlib>
#include <set>
#include <string>

#include "core/model/address.h"

namespace hostgraph {
namespace {

TEST(AddressHash, KeepsApartAddressesWhoseHalvesCancelOut) {
  std::set<size_t> hashes;
  for (uint64_t low = 1; low <= 1000; ++low) {
    for (const uint64_t high : {low, low * 31}) hashes.insert(boost::hash<Address>()({high, low}));
  }
  EXPECT_EQ(hashes.size(), 2000);
}

// NOLINTBEGIN(concurrency-mt-unsafe): there is one thread.
TEST(AddressHash, DiffersFromOneProcessToTheNext) {
  constexpr const char* kParentsHash = "HOSTGRAPH_TEST_HASH";
  const std::string own = std::to_string(hash_value(Address::V4(1)));
  setenv(kParentsHash, own.c_str(), /*replace=*/0);
  // In this style, the child is the program started anew.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(std::_Exit(own == getenv(kParentsHash) ? 1 : 0), testing::ExitedWithCode(0), "");
}
// NOLINTEND(concurrency-mt-unsafe)

}  // namespace
}  // namespace hostgraph
