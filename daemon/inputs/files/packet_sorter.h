#pragma once

#include <cstddef>

#include "core/model/packet.h"
#include "core/model/result.h"
#include "daemon/inputs/source/packet_batch.h"
#include "daemon/system/external_sort.h"

namespace hostgraph {

// Puts packets in time order within a limit of memory, and beyond it through $TMPDIR.
class PacketSorter {
 public:
  explicit PacketSorter(size_t memory_bytes) : sort_({.memory_bytes = memory_bytes / 2}) {}

  Result<> Add(const Packet& packet);

  // After the last Add, and before the first Fill.
  Result<> Finish();

  // Adds the next packets until `batch` is full. Returns whether more may follow.
  Result<bool> Fill(PacketBatch& batch);

 private:
  struct Earlier {
    bool operator()(const Packet& a, const Packet& b) const { return a.time < b.time; }
  };
  using Sort = ExternalSort<Packet, Earlier, EqualRows::kAsAdded>;

  Sort sort_;
};

}  // namespace hostgraph
