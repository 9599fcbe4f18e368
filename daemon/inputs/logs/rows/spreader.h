#pragma once

#include <queue>
#include <vector>

#include "core/model/packet.h"

namespace hostgraph {

// Cuts flows into shares that lie evenly from their start to their end, and gives those in time
// order. Booked at one instant, a long flow would make a false spike.
class Spreader {
 public:
  static constexpr uint64_t kMaxShares = 300;

  Spreader(Duration resolution, size_t memory_bytes)
      : resolution_(resolution), capacity_(memory_bytes / 2 / sizeof(Rest)) {}

  // `flow` starts at its `time`, and no earlier than the one before. Appends its first share. If
  // there is no room to keep the others, that is all of it, and the result is false.
  bool Start(const Packet& flow, std::vector<Packet>& shares);

  // Appends the next share if it is due by `time`, and returns whether it was.
  bool TakeShare(Time time, std::vector<Packet>& shares);

 private:
  struct Rest {
    // Of the queue, whose top is the largest.
    bool operator<(const Rest& other) const { return flow.time > other.flow.time; }

    Packet flow;  // From its next share on.
    uint64_t shares = 0;
  };

  void Cut(Rest rest, std::vector<Packet>& shares);

  Duration resolution_;
  size_t capacity_;
  std::priority_queue<Rest> waiting_;
};

}  // namespace hostgraph
