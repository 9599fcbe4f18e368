#pragma once

#include <string_view>

#include "daemon/storage/history/block_coding.h"
#include "daemon/storage/history/segment.h"

namespace hostgraph {

// The bits below a record's distance in ticks from the one before. Format 1 has only the first.
inline constexpr uint64_t kNewLabel = 1;
inline constexpr uint64_t kHasConnections = 2;

// Goes through one block of a segment. Each edge's records are read before the next edge.
class BlockReader {
 public:
  BlockReader(const Segment& segment, Duration resolution, std::string_view block)
      : block_(block),
        first_tick_(segment.range.from),
        resolution_(resolution),
        flag_bits_(segment.format == 1 ? 1 : 2) {}

  // Returns whether there is one.
  bool NextEdge() {
    if (block_.done()) return false;
    records_ = edge_.Read(block_);
    return true;
  }

  Address host() const { return edge_.host(); }
  Address peer() const { return edge_.peer(); }

  // Calls `visit` with the tick, label and traffic of each record.
  template <typename Visitor>
  void ReadRecords(Visitor visit) {
    // Copies, which the compiler can keep in registers across the visitor's calls.
    Decoder block = block_;
    Label label = label_;
    Time tick = first_tick_;
    for (uint64_t left = records_; left > 0; --left) {
      const uint64_t step = block.Varint();
      tick += static_cast<int64_t>(step >> flag_bits_) * resolution_;
      const uint64_t flags = step & ((1U << flag_bits_) - 1);
      if ((flags & kNewLabel) != 0) label = LabelOfStored(block.Varint());
      Activity traffic;
      traffic.packets = block.Varint();
      traffic.bytes = block.Varint();
      if ((flags & kHasConnections) != 0) traffic.connections = block.Varint();
      visit(tick, label, traffic);
    }
    block_ = block;
    label_ = label;
  }

  void SkipRecords() {
    ReadRecords([](Time /*tick*/, Label /*label*/, Activity /*traffic*/) {});
  }

 private:
  Decoder block_;
  Time first_tick_;
  Duration resolution_;
  int flag_bits_;
  EdgeCoder edge_;
  Label label_;
  uint64_t records_ = 0;
};

}  // namespace hostgraph
