#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/model/address.h"
#include "core/model/time.h"

namespace hostgraph {

// The most trusted first. The numbers are stored.
enum class NameSource : uint8_t { kInventory, kDhcp, kMdns, kDns, kTls };

constexpr auto NamesOf(NameSource /*tag*/) {
  return std::to_array<std::string_view>({"inventory", "dhcp", "mdns", "dns", "tls"});
}

// Traffic said that a host has a name.
struct NameClaim {
  Time time;
  Address host;
  std::string_view name;  // As it was sent: any bytes, in any case.
  NameSource source = NameSource::kDns;
  // Who said so: the DNS server that answered, the TLS client, the sender of an mDNS answer, or the
  // DHCP server that confirmed it.
  Address speaker;
  // A DNS server only passed on what it was told, so the name may be anybody's.
  bool is_hearsay = false;
  Address requester{};  // Who asked a DHCP server for the name, if that was another packet.
};

using MacAddress = std::array<uint8_t, 6>;

// ARP, neighbour discovery or DHCP said that a host has a hardware address.
struct MacClaim {
  Time time;
  Address host;
  MacAddress mac{};
  Address speaker{};  // Zeros for ARP, which never leaves its link.
};

// Takes what the sources learn about hosts, in any order of time, and decides what to believe.
// Thread-safe.
class NameSink {
 public:
  NameSink() = default;
  NameSink(const NameSink&) = delete;
  NameSink& operator=(const NameSink&) = delete;
  virtual ~NameSink() = default;

  virtual void Add(const NameClaim& claim) = 0;
  virtual void Add(const MacClaim& claim) = 0;

  // The start of a ClientHello or of a DHCP exchange had to be given up before its end came.
  virtual void NoteUnfinished() {}
};

}  // namespace hostgraph
