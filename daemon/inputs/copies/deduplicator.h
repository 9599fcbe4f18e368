#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "daemon/inputs/copies/echo_counts.h"
#include "daemon/inputs/copies/flow_copies.h"
#include "daemon/inputs/copies/packet_copies.h"
#include "daemon/inputs/copies/sight_table.h"
#include "daemon/inputs/source/source_table.h"

namespace hostgraph {

// Finds the copies among the packets, flows and rows of all sources. If the source table says so,
// it leaves them out. Otherwise it looks at a sample, and warns on a source that has many. Not
// thread-safe.
class Deduplicator {
 public:
  // What it counts on the sources, if it leaves out copies.
  enum class Tally : uint8_t { kAll, kCopies, kNothing };

  Deduplicator(SourceTable& sources, size_t memory_bytes, uint64_t seed);

  // What is to be counted. Valid until the next call.
  std::span<const Packet> Filter(std::span<const Packet> packets, Tally tally = Tally::kAll);

  // Forgets all that it has seen.
  void StartOver() { *this = Deduplicator(*sources_, memory_bytes_, seed_); }

  size_t MemoryBytes() const {
    return packets_.MemoryBytes() + echoes_.MemoryBytes() + flows_.MemoryBytes();
  }

 private:
  struct Sample {
    uint64_t seen = 0;
    uint64_t copies = 0;
  };

  struct Suspect {
    Sample packets;
    Sample flows;
    bool is_warned = false;
  };

  void LeaveOutCopies(std::span<const Packet> of_one_source, Tally tally);
  void LookForCopies(std::span<const Packet> packets);
  void WarnIfPlain(uint16_t source);
  bool IsCopiedPacket(Packet& packet);
  FlowCopies::Finding JudgeFlow(Packet& report);

  SourceTable* sources_;
  size_t memory_bytes_;
  uint64_t seed_;
  SightTable<PacketCopies> packets_;
  EchoCounts echoes_;
  SightTable<FlowCopies> flows_;
  std::vector<Packet> kept_;
  std::vector<Suspect> suspects_;  // By source.
};

}  // namespace hostgraph
