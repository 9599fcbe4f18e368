#include "core/graph/service_classifier.h"

namespace hostgraph {

ServiceClassifier::ServiceClassifier(uint64_t seed)
    : hasher_(seed), sets_(kRememberedServers / Set().size()) {}

uint16_t ServiceClassifier::ServerPortByHandshake(const Packet& packet) {
  const auto key = [&](Address client, Address server, uint16_t port) {
    return hasher_(client.high, client.low, server.high, server.low, port) | 1;
  };
  const bool dst_is_higher = packet.dst_port > packet.src_port;
  uint64_t lower_serves = key(packet.dst, packet.src, packet.src_port);
  uint64_t higher_serves = key(packet.src, packet.dst, packet.dst_port);
  if (!dst_is_higher) std::swap(lower_serves, higher_serves);

  if (packet.role != Role::kByPorts) {
    if ((packet.role == Role::kSyn) == dst_is_higher) {
      Remember(higher_serves);
      Forget(lower_serves);
    } else if (IsRemembered(higher_serves)) {
      // The lower port wins by default; it needs an entry only against a contrary one.
      Remember(lower_serves);
    }
  }
  const auto [lower, higher] = std::minmax(packet.src_port, packet.dst_port);
  return IsRemembered(higher_serves) && !IsRemembered(lower_serves) ? higher : lower;
}

bool ServiceClassifier::IsRemembered(uint64_t key) {
  Set& set = SetOf(key);
  auto* const found = std::ranges::find(set, key);
  if (found == set.end()) return false;
  std::rotate(set.begin(), found, found + 1);
  return true;
}

void ServiceClassifier::Remember(uint64_t key) {
  learned_any_ = true;
  if (IsRemembered(key)) return;
  Set& set = SetOf(key);
  if (set.back() != 0) ++forgotten_;
  std::shift_right(set.begin(), set.end(), 1);
  set.front() = key;
}

void ServiceClassifier::Forget(uint64_t key) {
  if (!IsRemembered(key)) return;
  Set& set = SetOf(key);
  *std::shift_left(set.begin(), set.end(), 1) = 0;
}

}  // namespace hostgraph
