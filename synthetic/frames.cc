#include "synthetic/frames.h"

#include <algorithm>
#include <sstream>

#include "core/model/service.h"

namespace hostgraph::synthetic {
namespace {

constexpr size_t kTransportBytes = 20;

uint8_t TcpFlags(Signal signal) {
  switch (signal) {
    case Signal::kSyn:
      return 0x02;
    case Signal::kSynAck:
      return 0x12;
    case Signal::kFin:
      return 0x11;
    case Signal::kReset:
      return 0x14;
    default:
      return 0x10;
  }
}

std::string TransportHeader(const Packet& packet, size_t length) {
  Bytes header;
  const bool asks = packet.signal == Signal::kEchoRequest;
  if (packet.protocol == protocol::kIcmp) header.U8(asks ? 8 : 0);
  if (packet.protocol == protocol::kIcmpV6) header.U8(asks ? 128 : 129);
  if (protocol::HasPorts(packet.protocol)) header.U16(packet.src_port).U16(packet.dst_port);
  if (packet.protocol == protocol::kUdp) header.U16(length);
  if (packet.protocol == protocol::kTcp) {
    // Without payload, all that follows the IP header is the TCP header and its options.
    const size_t words = packet.signal == Signal::kData ? 5 : std::clamp<size_t>(length / 4, 5, 15);
    header.U32(packet.sequence).Zeros(4).U8(words << 4).U8(TcpFlags(packet.signal));
  }
  return header.Zeros(kTransportBytes - header.str().size()).str();
}

}  // namespace

std::string IpHeaders(const Packet& packet) {
  const size_t length = packet.traffic.bytes;
  const size_t payload = length - (packet.src.IsV4() ? 20 : 40);
  Bytes header;
  if (packet.src.IsV4()) {
    header.U8(0x45).U8(0).U16(length).Zeros(4).U8(64).U8(packet.protocol).Zeros(2);
  } else {
    header.U32(0x60000000).U16(payload).U8(packet.protocol).U8(64);
  }
  return header.Host(packet.src).Host(packet.dst).Add(TransportHeader(packet, payload)).str();
}

std::string EthernetHeader(uint16_t ether_type) {
  return Bytes().Number(0x020000000001, 6).Number(0x020000000002, 6).U16(ether_type).str();
}

std::string EthernetFrame(const Packet& packet) {
  return EthernetHeader(packet.src.IsV4() ? 0x0800 : 0x86dd) + IpHeaders(packet);
}

std::string PcapHeader(const PcapFormat& format) {
  Bytes header(format.endian);
  header.U32(format.nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4).U16(2).U16(4).Zeros(8);
  return header.U32(65535).U32(format.link_type).str();
}

std::string PcapRecord(Time time, std::string_view frame, size_t wire_length,
                       const PcapFormat& format) {
  const int64_t nanoseconds = time.time_since_epoch().count();
  Bytes record(format.endian);
  record.U32(nanoseconds / std::nano::den);
  record.U32(nanoseconds % std::nano::den / (format.nanoseconds ? 1 : 1000));
  return record.U32(frame.size()).U32(wire_length).Add(frame).str();
}

void WritePcap(std::ostream& out, std::span<const Packet> packets, const PcapFormat& format) {
  out << PcapHeader(format);
  for (const Packet& packet : packets) {
    out << PcapRecord(packet.time, EthernetFrame(packet),
                      kEthernetHeaderBytes + packet.traffic.bytes, format);
  }
}

std::string Pcap(std::span<const Packet> packets, const PcapFormat& format) {
  std::ostringstream out;
  WritePcap(out, packets, format);
  return std::move(out).str();
}

}  // namespace hostgraph::synthetic
