#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/query/record_source.h"
#include "daemon/storage/history/database.h"

namespace hostgraph {

// A run of ticks in the journal. Its records are stored twice, in small blocks sorted by source and
// by destination, so that a question about one host reads only that host's blocks.
struct Segment {
  static constexpr size_t kMaxRecords = size_t{1} << 19;

  static constexpr uint64_t kFormat = 2;

  static std::string KeyOf(uint64_t number);  // Below all of its blocks' keys.

  // The key of its description in Table::kState. The journal has a copy under KeyOf, so that a
  // repair can read blocks whose state is lost.
  static std::string CatalogKey(uint64_t number);
  // The generation is zero where the description has none.
  static Segment FromDescription(uint64_t number, std::string_view description);

  // What the keys of its blocks by source, or of those by destination, start with.
  std::string BlockPrefix(Direction direction) const;

  // Adds its description, and the blocks of these records, which are in time order.
  void Write(std::span<const TimedRecord> records, Duration resolution, Changes& changes);

  void Fetch(Cursor& journal, Duration resolution, const RecordSource::Selection& selection,
             TimeRange wanted, Budget& budget, RecordSource::Visitor visit) const;

  uint64_t number = 0;
  TimeRange range = kNoTime;
  uint64_t record_count = 0;
  uint64_t bytes = 0;         // Before compression.
  bool is_merged = false;     // Or else it is one of several that will be.
  uint64_t generation = 0;    // The number of the first of those, which their merged one keeps.
  uint64_t format = kFormat;  // A store keeps its older segments as they are.
};

}  // namespace hostgraph
