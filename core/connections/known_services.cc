#include "core/connections/known_services.h"

#include <array>

namespace hostgraph {
namespace {

// Services that are common on real networks. Ports that clients favour are left out on purpose:
// 20, from which FTP calls, and most from 665 to 1023, from which NFS does.
// clang-format off
constexpr auto kTcpPorts = std::to_array<uint16_t>({
    21, 139, 445, 548, 873, 990, 2049, 3260, 20048,                  // Files
    22, 23, 512, 513, 514, 1494, 2598, 3389, 4899, 5900, 5901, 5902, // Remote access
    5938, 5985, 5986, 6000,
    25, 110, 119, 143, 465, 563, 587, 993, 995,                      // Mail and news
    43, 53, 79, 113, 853, 5355,                                      // Names
    80, 443, 1080, 3000, 3128, 8000, 8008, 8080, 8081, 8443, 8888,   // Web and proxies
    49, 88, 111, 135, 389, 464, 593, 636, 749, 3268, 3269, 9389,     // Directories and RPC
    179, 646, 830, 1194, 1723,                                       // Routing and VPN
    515, 631, 9100,                                                  // Printing
    554, 1720, 1935, 5060, 5061,                                     // Media and calls
    1863, 5190, 5222, 5223, 5228, 5269, 6667, 6697,                  // Chat and push
    1433, 1521, 3306, 5432, 5984, 6379, 8086, 8123, 9042, 9200,      // Databases
    9300, 11211, 27017,
    1883, 2181, 4222, 5671, 5672, 8883, 9092,                        // Message queues
    2375, 2376, 2379, 2380, 6443, 10250,                             // Containers
    3690, 9418,                                                      // Source control
    601, 5666, 6514, 9090, 10050, 10051,                             // Logs and monitoring
    102, 502, 2404, 3868, 4840, 20000,                               // Industry and telecoms
});
constexpr auto kUdpPorts = std::to_array<uint16_t>({
    53, 137, 138, 853, 5353, 5355,                                   // Names
    67, 69, 123, 547,                                                // Booting and time
    88, 111, 389, 464, 1812, 1813, 2049,                             // Directories, RPC and files
    161, 162, 514, 623, 2055, 4739, 6343, 8125,                      // Logs and monitoring
    443, 1434, 3389, 5683, 11211,                                    // Applications
    500, 520, 521, 1194, 1701, 1985, 3784, 4500,                     // Routing and VPN
    2123, 2152, 3544, 4789, 5246, 5247, 6081,                        // Tunnels
    427, 1900, 3702,                                                 // Discovery
    3478, 5060, 19302,                                               // Calls
});
// clang-format on
constexpr auto kSctpPorts = std::to_array<uint16_t>({2905, 3868, 5060, 29118});

}  // namespace

KnownServices::KnownServices(std::span<const Service> added) : known_(Service::kIndexLimit) {
  for (const uint16_t port : kTcpPorts) known_[Service(protocol::kTcp, port).index()] = true;
  for (const uint16_t port : kUdpPorts) known_[Service(protocol::kUdp, port).index()] = true;
  for (const uint16_t port : kSctpPorts) known_[Service(protocol::kSctp, port).index()] = true;
  for (const Service service : added) known_[service.index()] = true;
}

bool IsGroupAddress(Address address) {
  if (!address.IsV4()) return (address.high >> 56) == 0xff;
  const auto bits = static_cast<uint32_t>(address.low);
  const bool is_private =
      bits >> 24 == 10 || bits >> 20 == 0xac1 || bits >> 16 == 0xc0a8 || bits >> 16 == 0xa9fe;
  return bits >> 28 == 0xe || bits == UINT32_MAX || (is_private && (bits & 0xff) == 0xff);
}

}  // namespace hostgraph
