#pragma once

#include <absl/functional/function_ref.h>

#include <string>
#include <string_view>
#include <vector>

#include "core/query/record_source.h"

namespace hostgraph::clickhouse {

// A record on its way to the archive. A later sum for the same tick, edge and label in the same
// generation of a stream replaces an earlier one.
struct Row {
  TimedRecord timed;
  uint32_t generation = 0;
};

// Sums the rows that have the same key, and puts them in the order that ForEachBlock needs.
void Consolidate(std::vector<Row>& rows);

// Calls `send` with bodies for an INSERT in the Native format with decompress=1. Each has up to
// `most_rows` of the rows, once in each direction.
void ForEachBlock(std::span<const Row> rows, std::string_view sensor, uint64_t stream,
                  size_t most_rows, absl::FunctionRef<void(std::string_view)> send);

}  // namespace hostgraph::clickhouse
