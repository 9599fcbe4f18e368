#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/address.h"

namespace hostgraph::synthetic {

// Whole Ethernet frames.
std::string UdpFrame(const Endpoint& src, const Endpoint& dst, std::string_view payload);
std::string TcpFrame(const Endpoint& src, const Endpoint& dst, std::string_view payload,
                     uint32_t sequence = 1);
std::string ArpFrame(Address sender, uint64_t mac);
std::string NeighbourAdvertisementFrame(Address sender, uint64_t mac);

std::string DnsLabels(std::string_view name);
std::string DnsRecord(std::string_view owner, uint16_t type, std::string_view data,
                      uint32_t seconds_to_live = 300);
std::string AddressRecord(std::string_view owner, Address address);

struct DnsMessage {
  static constexpr uint16_t kRecursive = 0x8180;
  static constexpr uint16_t kAuthoritative = 0x8400;

  std::string str() const;

  uint16_t flags = kRecursive;
  std::string question{};  // Empty for none.
  std::vector<std::string> answers{};
  std::vector<std::string> authorities{};
  std::vector<std::string> additional{};
};

struct DhcpMessage {
  enum class Type : uint8_t { kOffer = 2, kRequest = 3, kAck = 5, kNak = 6 };

  std::string str() const;

  Type type = Type::kRequest;
  uint32_t transaction = 1;
  uint64_t mac = 0;
  Address held = Address::V4(0);
  Address given = Address::V4(0);
  std::string host_name{};
  std::string full_name{};
};

// A request for `name`, or a reply that gives `given`.
std::string DhcpV6Request(std::string_view name);
std::string DhcpV6Reply(Address given);

// With a key share of so many bytes before the name.
std::string TlsHello(std::string_view server_name, size_t key_bytes = 32);

}  // namespace hostgraph::synthetic
