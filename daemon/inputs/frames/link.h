#pragma once

#include <cstdint>

#include "daemon/inputs/frames/decoding.h"

namespace hostgraph {

// The LINKTYPE_ numbers of capture files.
namespace link_type {
inline constexpr uint32_t kBsdNull = 0;
inline constexpr uint32_t kEthernet = 1;
inline constexpr uint32_t kPpp = 9;
inline constexpr uint32_t kRawAsDlt = 12;  // libpcap's DLT_RAW, which some files hold too.
inline constexpr uint32_t kRawOpenBsd = 14;
inline constexpr uint32_t kPppSerial = 50;
inline constexpr uint32_t kPppoe = 51;
inline constexpr uint32_t kRaw = 101;
inline constexpr uint32_t kCiscoHdlc = 104;
inline constexpr uint32_t kWifi = 105;
inline constexpr uint32_t kBsdLoop = 108;
inline constexpr uint32_t kLinuxCooked = 113;
inline constexpr uint32_t kPflog = 117;
inline constexpr uint32_t kRadiotap = 127;
inline constexpr uint32_t kPktapApple = 149;
inline constexpr uint32_t kPpi = 192;
inline constexpr uint32_t kIpV4 = 228;
inline constexpr uint32_t kIpV6 = 229;
inline constexpr uint32_t kNflog = 239;
inline constexpr uint32_t kPktap = 258;
inline constexpr uint32_t kLinuxCookedV2 = 276;
}  // namespace link_type

// Null for a link type that is not understood.
LinkDecoder FindLinkDecoder(uint32_t type);

}  // namespace hostgraph
