#pragma once

#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "core/model/packet.h"
#include "core/model/service.h"
#include "core/names/name_sink.h"
#include "daemon/inputs/names/dhcp.h"
#include "daemon/inputs/names/dhcp_exchanges.h"
#include "daemon/inputs/names/dhcpv6.h"
#include "daemon/inputs/names/dns.h"
#include "daemon/inputs/names/mdns.h"
#include "daemon/inputs/names/stamp_guard.h"
#include "daemon/inputs/names/tls_streams.h"

namespace hostgraph {

// Hands the packets of one link to the parsers of the protocols that tell names and MAC addresses.
class NameLearner {
 public:
  using Bytes = std::span<const uint8_t>;

  // No TCP segment or UDP datagram holds a name unless more of it is captured.
  static constexpr size_t kHeaderBytes = 20;

  // `sink` outlives it. Without `dhcp`, it has a table of its own.
  NameLearner(NameSink& sink, std::shared_ptr<DhcpExchanges> dhcp);

  // `segment` is what was captured from the TCP or UDP header on, and is over kHeaderBytes long.
  void AddSegment(const Packet& packet, Bytes segment) {
    if (packet.protocol == protocol::kUdp) {
      if (MayTellNames(packet)) AddDatagram(packet, segment);
      return;
    }
    const size_t header_bytes = size_t{4} * (segment[12] >> 4);
    if (segment.size() <= header_bytes) return;
    const Bytes payload = segment.subspan(header_bytes);
    const uint32_t sequence = boost::endian::load_big_u32(&segment[4]);
    const uint16_t start = payload.size() > 1 ? boost::endian::load_big_u16(payload.data()) : 0;
    if (packet.src_port == kDnsPort || tls_.MayConcern(packet, sequence, start)) [[unlikely]]
      AddPayload(packet, sequence, payload);
  }

  // Only for one that no router has passed on.
  void AddIcmpV6(const Packet& packet, Bytes message);
  void AddArp(Time time, Bytes message);

 private:
  static bool Uses(const Packet& packet, uint16_t port) {
    return packet.src_port == port || packet.dst_port == port;
  }
  static bool MayTellNames(const Packet& packet) {
    return packet.src_port == kDnsPort || packet.src_port == kMdnsPort ||
           Uses(packet, kDhcpServerPort) || Uses(packet, kDhcpV6ServerPort);
  }

  void AddDatagram(const Packet& packet, Bytes datagram);
  void AddPayload(const Packet& packet, uint32_t sequence, Bytes payload);
  Statement Begin(Time time, Address speaker);

  StampGuard sink_;
  std::shared_ptr<DhcpExchanges> dhcp_;
  TlsStreams tls_;
};

}  // namespace hostgraph
