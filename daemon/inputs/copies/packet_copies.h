#pragma once

#include <array>
#include <chrono>
#include <cstdint>

#include "daemon/inputs/frames/fingerprint.h"

namespace hostgraph {

// The sightings of captured packets that look alike. They count as often as the one place that saw
// most of them, so a retransmission counts again and another interface's view of it does not.
class PacketCopies {
 public:
  // Shorter than TCP's least retransmission timeout.
  static constexpr Duration kBetweenPlaces = std::chrono::milliseconds(100);
  // Without an id a resent packet is the same as the first, and one source has one clock.
  static constexpr Duration kInOneSourceWithoutId = std::chrono::milliseconds(10);
  // A mirror port or a capture tool repeats a packet at once, and unchanged.
  static constexpr Duration kAtOnePlace = std::chrono::milliseconds(1);
  static constexpr Duration kAtOnePlaceWithoutId = std::chrono::microseconds(100);

  struct Finding {
    bool is_copy = false;
    uint32_t echoes = 0;  // How often its place has now repeated it at once.
  };

  // Takes note of one more. After `most_echoes` at one place, the next is another packet.
  Finding Add(Time time, uint16_t source, Fingerprint print, uint32_t most_echoes);

 private:
  struct Place {
    uint32_t id = 0;
    uint32_t seen = 0;  // Zero if the slot is free.
    uint32_t echoes = 0;
    Time last{};
  };

  std::array<Place, 3> places_{};
  Time counted_at_{};
  uint16_t counted_by_ = 0;  // A source.
};

}  // namespace hostgraph
