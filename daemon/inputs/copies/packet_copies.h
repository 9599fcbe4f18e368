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
  // A mirror port or a capture tool repeats a packet at once, and unchanged.
  static constexpr Duration kAtOnePlace = std::chrono::milliseconds(1);
  static constexpr Duration kAtOnePlaceWithoutId = std::chrono::microseconds(100);

  // Takes note of one more, and returns whether it is a copy.
  bool Add(Time time, uint16_t source, Fingerprint print);

 private:
  struct Place {
    uint32_t id = 0;
    uint32_t seen = 0;  // Zero if the slot is free.
    Time last{};
  };

  std::array<Place, 3> places_{};
  Time counted_at_{};
};

}  // namespace hostgraph
