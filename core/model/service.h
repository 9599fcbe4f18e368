#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"

namespace hostgraph {

namespace protocol {
inline constexpr uint8_t kIcmp = 1;
inline constexpr uint8_t kTcp = 6;
inline constexpr uint8_t kUdp = 17;
inline constexpr uint8_t kIcmpV6 = 58;
inline constexpr uint8_t kSctp = 132;

constexpr bool HasPorts(uint8_t number) {
  return number == kTcp || number == kUdp || number == kSctp;
}
constexpr bool IsIcmp(uint8_t number) { return number == kIcmp || number == kIcmpV6; }
constexpr uint8_t EchoRequestOf(uint8_t icmp) { return icmp == kIcmp ? 8 : 128; }
}  // namespace protocol

// An IP protocol and, where one is visible, the server's port.
class Service {
 public:
  constexpr explicit Service(uint8_t protocol) : bits_(uint32_t{protocol} << kProtocolShift) {}
  constexpr Service(uint8_t protocol, uint16_t port)
      : bits_((uint32_t{protocol} << kProtocolShift) | kHasPort | port) {}

  // "tcp/443", "udp", "icmp", "ip/47".
  static Result<Service> Parse(std::string_view text);

  uint8_t protocol() const { return static_cast<uint8_t>(bits_ >> kProtocolShift); }
  bool has_port() const { return (bits_ & kHasPort) != 0; }
  uint16_t port() const { return static_cast<uint16_t>(bits_); }
  std::string ToString() const;

  friend auto operator<=>(const Service&, const Service&) = default;

 private:
  friend class Label;

  static constexpr uint32_t kHasPort = 1U << 16;
  static constexpr int kProtocolShift = 17;

  uint32_t bits_;
};

// What tells the records of one edge and tick apart: the service, and whether the traffic went
// from client to server.
class Label {
 public:
  // The protocol, the port and its flag, and the direction.
  static constexpr int kBits = Service::kProtocolShift + 8 + 1;

  constexpr Label() = default;
  constexpr explicit Label(uint32_t bits) : bits_(bits) {}
  constexpr Label(Service service, bool initiated)
      : bits_((service.bits_ << 1) | (initiated ? 1 : 0)) {}

  Service service() const {
    Service service(0);
    service.bits_ = bits_ >> 1;
    return service;
  }
  bool initiated() const { return (bits_ & 1) != 0; }
  uint32_t bits() const { return bits_; }

  friend auto operator<=>(const Label&, const Label&) = default;

 private:
  uint32_t bits_ = 0;
};

// The labels that a question is about. By default, all.
struct LabelFilter {
  static constexpr size_t kMaxServices = 64;

  bool MatchesAll() const { return services.empty() && !initiated_only && !matches_nothing; }

  // What both leave.
  LabelFilter Intersect(const LabelFilter& other) const;

  bool Matches(Label label) const {
    if (initiated_only && !label.initiated()) return false;
    const Service seen = label.service();
    for (const Service wanted : services) {
      if (wanted == seen || wanted == Service(seen.protocol())) return true;
    }
    return services.empty() && !matches_nothing;
  }

  friend bool operator==(const LabelFilter&, const LabelFilter&) = default;

  std::vector<Service> services;  // One without a port stands for all ports of its protocol.
  bool initiated_only = false;
  bool matches_nothing = false;
};

// "tcp/22,tcp/445,udp".
Result<std::vector<Service>> ParseServices(std::string_view text);

}  // namespace hostgraph
