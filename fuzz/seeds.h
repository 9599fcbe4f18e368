#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Well-formed inputs for the fuzzer to start from.
namespace hostgraph::fuzz {

using Seeds = std::vector<std::string>;

struct LinkFrame {
  uint32_t link_type;
  std::string data;
};

// Whole IP packets, with lengths that fit.
std::string TcpV4();
std::string TcpV6();
std::string InUdp(uint16_t port, std::string_view payload);

std::vector<LinkFrame> Frames();

// Each has the datagrams of one exporter, in order.
std::vector<Seeds> Exports();

// Each has Ethernet frames that tell a name or a MAC address, in order.
std::vector<Seeds> NameExchanges();

Seeds Captures();
Seeds EdgeLists();

// In each format that is read.
Seeds Compressed(std::string_view data);

}  // namespace hostgraph::fuzz
