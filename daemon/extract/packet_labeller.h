#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <utility>

#include "config/settings.h"
#include "core/connections/tracker.h"
#include "daemon/extract/captured_frame.h"

namespace hostgraph {

// Gives single packets the labels that their records have in the graph. Like the graph, it judges a
// packet when its tick seals, so that a reply within `lateness` counts.
class PacketLabeller {
 public:
  // `number` is the caller's own.
  using Sink = std::function<void(size_t number, const FramedPacket&, Label)>;

  PacketLabeller(const Settings& settings, size_t memory_bytes, Sink sink);

  // Packets come in time order. Only those that `needs_label` reach the sink.
  void Add(size_t number, const FramedPacket& found, bool needs_label);

  // After the last Add.
  void Flush() { JudgeBefore(Time::max()); }

 private:
  struct Waiting {
    size_t number;
    FramedPacket found;
    SightingDetails details;
  };

  SightingDetails Observe(const Packet& packet);
  void JudgeBefore(Time limit);

  Duration resolution_;
  Duration lateness_;
  size_t max_waiting_;
  Sink sink_;
  ConnectionTracker tracker_;
  std::deque<Waiting> waiting_;
  Time open_from_ = Time::min();
};

}  // namespace hostgraph
