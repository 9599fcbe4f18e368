#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/model/packet.h"
#include "daemon/inputs/names/statement.h"

namespace hostgraph {

// Finds the ClientHello in TCP segments. It joins one that spans several, and leaves out one that
// goes through a proxy, whose name it is not.
class TlsStreams {
 public:
  static constexpr size_t kLongestHello = 4096;
  static constexpr size_t kUnfinishedHellos = 64;
  static constexpr size_t kProxiedConnections = 512;

  // A quick test that nearly every other segment fails. `start` is its first two bytes of payload.
  bool MayConcern(const Packet& packet, uint32_t sequence, uint16_t start) const {
    return start == kHandshake || start == kHttpConnect || (start | 0x0100) == kSocksConnect ||
           unfinished_[packet.src_port % kUnfinishedHellos].next_sequence == sequence;
  }

  void Add(const Packet& packet, uint32_t sequence, std::string_view payload,
           const Statement& says);

 private:
  static constexpr uint16_t kHandshake = 0x1603;
  static constexpr uint16_t kHttpConnect = ('C' << 8) | 'O';
  static constexpr uint16_t kSocksConnect = 0x0501;  // Or 0x0401, in version 4.

  struct Unfinished {
    uint64_t connection = 0;
    uint32_t next_sequence = UINT32_MAX;
    std::string bytes{};
  };

  // In both, a newcomer takes the place of whichever connection had it.
  std::array<Unfinished, kUnfinishedHellos> unfinished_{};
  std::array<uint64_t, kProxiedConnections> proxied_{};
};

}  // namespace hostgraph
