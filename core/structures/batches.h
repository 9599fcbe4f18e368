#pragma once

#include <algorithm>
#include <span>

#include "core/structures/pages.h"

namespace hostgraph {

// How many lookups are prefetched together: enough to hide a miss, few enough to stay in L1.
inline constexpr size_t kPrefetchBatch = 32;

// Calls `visit` with consecutive parts of `items`, none longer than `length`.
template <typename T, typename Visitor>
void ForEachBatch(std::span<T> items, size_t length, Visitor visit) {
  for (size_t start = 0; start < items.size(); start += length) {
    visit(items.subspan(start, std::min(length, items.size() - start)));
  }
}

// As ForEachBatch, for items that another core wrote: the next part is fetched during each visit.
template <typename T, typename Visitor>
void ForEachBatchAhead(std::span<T> items, size_t length, Visitor visit) {
  ForEachBatch(items, length, [&](std::span<T> part) {
    items = items.subspan(part.size());
    for (const T& item : items.first(std::min(length, items.size()))) Prefetch(&item);
    visit(part);
  });
}

}  // namespace hostgraph
