#pragma once

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

inline constexpr size_t kV4HeaderBytes = 20;
inline constexpr size_t kV6HeaderBytes = 40;

// Without a branch.
inline Role RoleOfTcpFlags(uint32_t flags) {
  constexpr uint32_t kSyn = 0x02;
  constexpr uint32_t kReset = 0x04;
  constexpr uint32_t kAck = 0x10;
  static_assert(Role{0} == Role::kByPorts && Role{1} == Role::kSyn && Role{2} == Role::kSynAck);
  const uint32_t opens = (flags & (kSyn | kReset)) == kSyn ? 1 : 0;
  return static_cast<Role>(opens << ((flags & kAck) / kAck));
}

// `frame` starts with an IPv4 or IPv6 header; its version field tells which.
Skipped DecodeIp(Frame frame, Decoding& decoding);

}  // namespace hostgraph
