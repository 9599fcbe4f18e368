#include "daemon/system/external_sort.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <vector>

#include "config/settings.h"
#include "core/query/memory_pool.h"
#include "synthetic/scenarios.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

struct Keyed {
  friend bool operator==(const Keyed&, const Keyed&) = default;

  uint32_t key = 0;
  uint32_t added = 0;
};

struct ByKey {
  bool operator()(const Keyed& a, const Keyed& b) const { return a.key < b.key; }
};

using KeyedSort = ExternalSort<Keyed, ByKey, EqualRows::kAsAdded>;

std::vector<Keyed> Drain(KeyedSort& sort) {
  std::vector<Keyed> rows;
  while (const auto row = Must(sort.Next())) rows.push_back(*row);
  return rows;
}

void ExpectToSort(uint32_t count, const SortRoom& room) {
  synthetic::Dice dice(count);
  KeyedSort sort(room);
  std::vector<Keyed> rows;
  for (uint32_t i = 0; i < count; ++i)
    Must(sort.Add(rows.emplace_back(Keyed{.key = dice.Below(20), .added = i})));
  Must(sort.Finish());
  std::ranges::stable_sort(rows, ByKey());
  Must(sort.Next());
  Must(sort.Rewind());
  EXPECT_EQ(Drain(sort), rows) << count << " rows in " << room.memory_bytes << " bytes";
}

TEST(ExternalSort, KeepsTheOrderOfEqualsWhereverRunsEnd) {
  for (const size_t run_length : {1, 2, 7, 16}) {
    for (uint32_t count = 0; count < 50; ++count)
      ExpectToSort(count, {.memory_bytes = run_length * sizeof(Keyed)});
  }
}

TEST(ExternalSort, SortsFarMoreThanItsMemoryHolds) {
  MemoryPool memory(KiB(24));
  ExpectToSort(100'000, {.memory_bytes = KiB(16), .memory = &memory});
}

TEST(ExternalSort, KeepsItsFileWithinItsLimit) {
  KeyedSort sort({.memory_bytes = KiB(256), .file_bytes = MiB(1)});
  Result<> added;
  while (added && sort.size() < MiB(1)) added = sort.Add({});
  EXPECT_EQ(sort.size() * sizeof(Keyed), MiB(1) + KiB(256));
  ASSERT_FALSE(added);
  EXPECT_EQ(added.error(), "$TMPDIR can spare only 1 MiB for it");
}

}  // namespace
}  // namespace hostgraph
