#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/model/packet.h"
#include "core/model/service.h"
#include "core/structures/hash.h"
#include "core/structures/pages.h"

namespace hostgraph {

// Decides which end of a packet is the server. That is the lower port, unless both are 1024 or
// above and a TCP handshake between the two hosts said otherwise.
//
// Handshakes are remembered in a cache of fixed size that forgets the least recently used.
class ServiceClassifier {
 public:
  static constexpr size_t kRememberedServers = size_t{1} << 17;

  explicit ServiceClassifier(uint64_t seed);

  Label Classify(const Packet& packet) {
    if (packet.role >= Role::kInitiating) {
      return {Service(packet.protocol), packet.role == Role::kInitiating};
    }
    uint16_t server_port = std::min(packet.src_port, packet.dst_port);
    const bool handshakes_matter = learned_any_ || packet.role != Role::kByPorts;
    if (handshakes_matter && server_port >= kFirstUnprivilegedPort &&
        packet.protocol == protocol::kTcp) {
      server_port = ServerPortByHandshake(packet);
    }
    return {Service(packet.protocol, server_port), packet.dst_port == server_port};
  }

  uint64_t forgotten() const { return forgotten_; }
  size_t MemoryBytes() const { return sets_.MemoryBytes(); }

 private:
  static constexpr uint16_t kFirstUnprivilegedPort = 1024;

  // Hashes of (client, server, server port), most recently used first. Zero is none.
  using Set = std::array<uint64_t, 8>;

  uint16_t ServerPortByHandshake(const Packet& packet);
  Set& SetOf(uint64_t key) { return sets_[HighHalf(key) % sets_.size()]; }
  bool IsRemembered(uint64_t key);
  void Remember(uint64_t key);
  void Forget(uint64_t key);

  Hasher hasher_;
  ZeroedArray<Set> sets_;
  bool learned_any_ = false;
  uint64_t forgotten_ = 0;
};

}  // namespace hostgraph
