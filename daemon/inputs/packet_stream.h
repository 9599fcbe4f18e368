#pragma once

#include <span>

#include "core/model/result.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// Packets in time order, with the next ones at hand, so that a replay can merge several streams.
class PacketStream {
 public:
  PacketStream() = default;
  PacketStream(const PacketStream&) = delete;
  PacketStream& operator=(const PacketStream&) = delete;
  virtual ~PacketStream() = default;

  // Reads on until there are pending packets or it is done.
  virtual Result<> Refill() = 0;

  // No later than the time of the first packet in pending().
  Time next_time() const { return pending().empty() ? start_ : pending().front().time; }

  std::span<const Packet> pending() const { return std::span(batch_.packets).subspan(taken_); }
  void Take(size_t count) { taken_ += count; }
  bool done() const { return ended_ && pending().empty(); }

 protected:
  Time start_ = Time::min();
  PacketBatch batch_;
  size_t taken_ = 0;
  bool ended_ = false;
};

}  // namespace hostgraph
