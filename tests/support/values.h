#pragma once

#include <ostream>
#include <stdexcept>
#include <string_view>

#include "core/model/packet.h"
#include "core/model/result.h"
#include "core/model/service.h"
#include "synthetic/scenarios.h"

// Short ways to write values in tests, and to print them when one fails.
namespace hostgraph {

using namespace std::chrono_literals;  // NOLINT(google-build-using-namespace)
using synthetic::Dice;

template <typename T>
T Must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error());
  if constexpr (!std::is_void_v<T>) return *std::move(result);
}

template <typename T>
std::string ErrorOf(const Result<T>& result) {
  return result ? "(no error)" : result.error();
}

inline Address Ip(std::string_view text) { return Must(Address::Parse(text)); }
inline Address Host(uint32_t number) { return Address::V4(0x0a000000 + number); }
inline Time At(Duration since_start) { return synthetic::kScenarioStart + since_start; }

// From a client to a TCP server.
inline Packet Tcp(Duration at, Address src, Address dst, uint64_t bytes = 100,
                  uint16_t port = 443) {
  return {.time = At(at),
          .src = src,
          .dst = dst,
          .traffic = {.bytes = bytes, .packets = 1},
          .src_port = 40000,
          .dst_port = port,
          .protocol = protocol::kTcp};
}

inline Traffic Weight(uint64_t bytes, uint64_t packets = 1) {
  return {.bytes = bytes, .packets = packets};
}

inline Activity Sent(uint64_t bytes, uint64_t packets = 1, uint64_t connections = 0) {
  return {.bytes = bytes, .packets = packets, .connections = connections};
}

inline std::ostream& operator<<(std::ostream& out, Address address) {
  return out << address.ToString();
}
inline std::ostream& operator<<(std::ostream& out, Traffic traffic) {
  return out << traffic.bytes << " B in " << traffic.packets;
}
inline std::ostream& operator<<(std::ostream& out, Activity activity) {
  return out << activity.sent() << " of " << activity.connections;
}

}  // namespace hostgraph
