#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <span>

#include "core/model/packet.h"
#include "core/structures/pages.h"

namespace hostgraph {

// What packets must share, besides their addresses, to be summed before the tracker sees them.
struct SightingKind {
  // The bits of a packet's kind. One load fetches the four fields, which lie as they do here.
  static uint64_t BitsOf(const Packet& packet) {
    static_assert(offsetof(Packet, signal) - offsetof(Packet, src_port) == 5);
    constexpr uint64_t kOwnFields =
        std::bit_cast<uint64_t>(std::array<uint16_t, 4>{0xffff, 0xffff, 0xffff, 0});
    constexpr uint64_t kHasDetails = std::bit_cast<uint64_t>(std::array<uint16_t, 4>{0, 0, 0, 1});
    uint64_t word = 0;
    std::memcpy(&word, reinterpret_cast<const std::byte*>(&packet) + offsetof(Packet, src_port),
                sizeof word);
    return (word & kOwnFields) | (DetailsOf(packet) != 0 ? kHasDetails : 0);
  }

  // The packet's sequence and claims as one word. Zero for nearly every captured packet.
  static uint64_t DetailsOf(const Packet& packet) {
    return DetailsOf(packet.sequence, packet.claims);
  }
  static uint64_t DetailsOf(uint32_t sequence, Claims claims) {
    return sequence | (uint64_t{std::bit_cast<uint32_t>(claims)} << 32);
  }

  uint64_t bits() const { return std::bit_cast<uint64_t>(*this); }
  bool has_ports() const { return (src_port | dst_port) != 0; }

  uint16_t src_port;
  uint16_t dst_port;
  uint8_t protocol;
  Signal signal;
  uint16_t has_details;
};

// Packets of one tick that went the same way between the same ports, and say the same about their
// connection. The tracker looks at each sighting once, however many packets it has.
struct alignas(kCacheLine) Sighting {
  Address src;
  Address dst;
  SightingKind kind;
  Traffic traffic;
  Time last;
};

// The rest of a sighting. It is kept apart, so that a packet touches one cache line.
struct SightingDetails {
  static constexpr uint32_t kNoConnection = UINT32_MAX;

  Time first;
  uint32_t sequence = 0;
  Claims claims{};
  // The tracker sets these two.
  uint32_t connection = kNoConnection;
  uint8_t sender = 0;  // Which of the connection's two ends.
};

// Of the same length, and in the order in which the first packet of each came.
struct Sightings {
  size_t size() const { return main.size(); }
  Sightings From(size_t start) const { return {main.subspan(start), details.subspan(start)}; }

  std::span<const Sighting> main;
  std::span<SightingDetails> details;
};

// Outside TCP, a packet after this much silence begins a new connection.
inline constexpr Duration kConnectionSilence = std::chrono::seconds(60);

}  // namespace hostgraph
