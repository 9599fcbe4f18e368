#pragma once

#include <ostream>
#include <span>
#include <string>

#include "core/model/packet.h"
#include "synthetic/bytes.h"

// Made-up packets as bytes, for the demo, the tests and the benchmarks. Only headers are written.
namespace hostgraph::synthetic {

inline constexpr size_t kEthernetHeaderBytes = 14;

// The IP header and 20 bytes more. The packet's signal decides the TCP flags or the ICMP type.
std::string IpHeaders(const Packet& packet);

std::string EthernetHeader(uint16_t ether_type);
std::string EthernetFrame(const Packet& packet);

struct PcapFormat {
  uint32_t link_type = 1;
  Bytes::Endian endian = Bytes::Endian::kLittle;
  bool nanoseconds = false;
};

std::string PcapHeader(const PcapFormat& format = {});
std::string PcapRecord(Time time, std::string_view frame, size_t wire_length,
                       const PcapFormat& format = {});

// A whole file of Ethernet frames.
void WritePcap(std::ostream& out, std::span<const Packet> packets, const PcapFormat& format = {});
std::string Pcap(std::span<const Packet> packets, const PcapFormat& format = {});

}  // namespace hostgraph::synthetic
