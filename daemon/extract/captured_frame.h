#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>

#include "config/settings.h"
#include "core/model/packet.h"
#include "daemon/inputs/frames/frame.h"

namespace hostgraph {

// A whole frame, as a capture holds it.
struct CapturedFrame {
  Time time;
  uint32_t link_type = 0;
  Frame frame;
};

// An IP packet in a frame, as the graph counts it.
struct FramedPacket {
  struct Fragment {
    uint32_t datagram_id = 0;
    bool is_first = false;
  };

  Packet packet;
  std::optional<Packet> undeliverable{};  // What it quotes, if it is an ICMP "unreachable".
  std::optional<Fragment> fragment{};
};

// Most frames have one or none. Wi-Fi may put several in one.
void ForEachPacketIn(const CapturedFrame& captured, const Settings& settings,
                     absl::FunctionRef<void(const FramedPacket&)> visit);

}  // namespace hostgraph
