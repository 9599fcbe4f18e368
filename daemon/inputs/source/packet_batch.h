#pragma once

#include <string>
#include <vector>

#include "core/model/packet.h"
#include "core/model/source_report.h"

namespace hostgraph {

// Packets on their way from a source, and what was lost among them.
struct PacketBatch {
  // Small enough to stay in cache between decoding and counting.
  static constexpr size_t kFrames = 256;

  bool full() const { return frames >= kFrames; }

  void Clear() {
    packets.clear();
    frames = 0;
    name_rows = 0;
    skipped = {};
    dropped = {};
    flows = {};
    lost = kNoTime;
    warnings.clear();
  }

  void Add(Packet packet) {
    ++frames;
    packet.source = source;
    packets.push_back(packet);
  }

  // All but the packets.
  void AddCounts(const PacketBatch& other) {
    skipped += other.skipped;
    dropped += other.dropped;
    flows += other.flows;
    lost = lost.Hull(other.lost);
    warnings.insert(warnings.end(), other.warnings.begin(), other.warnings.end());
  }

  void SkipFrame(Skip reason) {
    ++frames;
    ++skipped[reason];
  }

  uint16_t source = 0;
  std::vector<Packet> packets{};
  size_t frames = 0;
  size_t name_rows = 0;  // Rows of a log that were read for names. They count as skipped too.
  CountsBy<Skip> skipped{};
  CountsBy<Drop> dropped{};
  CountsBy<FlowEvent> flows{};
  TimeRange lost = kNoTime;             // The traffic of lost flow exports lies within this time.
  std::vector<std::string> warnings{};  // For the source.
};

}  // namespace hostgraph
