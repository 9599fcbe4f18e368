#pragma once

#include <deque>
#include <queue>
#include <vector>

#include "core/model/packet.h"
#include "core/model/result.h"
#include "daemon/inputs/source/packet_batch.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {

// Puts packets in time order within a limit of memory. Beyond it, sorted runs go to a nameless file
// in $TMPDIR and are merged from there.
class PacketSorter {
 public:
  explicit PacketSorter(size_t memory_bytes)
      : run_length_(std::max<size_t>(memory_bytes / sizeof(Packet) / 2, 1)) {}

  Result<> Add(const Packet& packet);

  // After the last Add, and before the first Fill.
  Result<> Finish();

  // Adds the next packets until `batch` is full. Returns whether more may follow.
  Result<bool> Fill(PacketBatch& batch);

 private:
  struct Run {
    std::deque<Packet> ready;
    size_t next_in_file = 0;
    size_t end_in_file = 0;
  };

  using Turn = std::pair<Time, size_t>;

  Result<> Spill();
  Result<> Enqueue(size_t index);

  size_t run_length_;
  std::deque<Packet> unsorted_;
  Descriptor file_;
  std::vector<Run> runs_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns_;
};

}  // namespace hostgraph
