#include "synthetic/name_messages.h"

#include "core/model/packet.h"
#include "core/model/service.h"
#include "core/model/text.h"
#include "synthetic/bytes.h"
#include "synthetic/frames.h"

namespace hostgraph::synthetic {
namespace {

std::string IpFrame(Address src, Address dst, uint8_t number, std::string_view payload) {
  constexpr uint8_t kHopLimit = 255;
  Bytes frame;
  frame.Add(EthernetHeader(src.IsV4() ? 0x0800 : 0x86dd));
  if (src.IsV4()) {
    frame.U16(0x4500).U16(20 + payload.size()).Zeros(4).U8(kHopLimit).U8(number).Zeros(2);
  } else {
    frame.U32(0x60000000).U16(payload.size()).U8(number).U8(kHopLimit);
  }
  return frame.Host(src).Host(dst).Add(payload).str();
}

// The form of TLS extensions and of DHCPv6 options.
std::string Tagged(uint16_t type, std::string_view value) {
  return Bytes().U16(type).U16(value.size()).Add(value).str();
}

std::string DhcpV6Start(uint8_t type) {
  return Bytes().U8(type).Number(7, 3).Add(Tagged(1, "client")).str();
}

}  // namespace

std::string UdpFrame(const Endpoint& src, const Endpoint& dst, std::string_view payload) {
  Bytes datagram;
  datagram.U16(src.port).U16(dst.port).U16(8 + payload.size()).Zeros(2).Add(payload);
  return IpFrame(src.address, dst.address, protocol::kUdp, datagram.str());
}

std::string TcpFrame(const Endpoint& src, const Endpoint& dst, std::string_view payload,
                     uint32_t sequence) {
  Bytes segment;
  segment.U16(src.port).U16(dst.port).U32(sequence).U32(1).U16(0x5018).U16(0xffff).Zeros(4);
  return IpFrame(src.address, dst.address, protocol::kTcp, segment.Add(payload).str());
}

std::string ArpFrame(Address sender, uint64_t mac) {
  Bytes frame;
  frame.Add(EthernetHeader(0x0806)).U16(1).U32(0x08000604).U16(1);
  return frame.Number(mac, 6).Host(sender).Zeros(6).Host(sender).str();
}

std::string NeighbourAdvertisementFrame(Address sender, uint64_t mac) {
  constexpr Address kAllNodes{.high = uint64_t{0xff02} << 48, .low = 1};
  return IpFrame(sender, kAllNodes, protocol::kIcmpV6,
                 Bytes().U8(136).Zeros(7).Host(sender).U16(0x0201).Number(mac, 6).str());
}

std::string DnsLabels(std::string_view name) {
  Bytes labels;
  for (const std::string_view label : Split(name, '.')) labels.U8(label.size()).Add(label);
  return labels.U8(0).str();
}

std::string DnsRecord(std::string_view owner, uint16_t type, std::string_view data,
                      uint32_t seconds_to_live) {
  Bytes record;
  return record.Add(DnsLabels(owner))
      .U16(type)
      .U16(1)
      .U32(seconds_to_live)
      .U16(data.size())
      .Add(data)
      .str();
}

std::string AddressRecord(std::string_view owner, Address address) {
  return DnsRecord(owner, address.IsV4() ? 1 : 28, Bytes().Host(address).str());
}

std::string DnsMessage::str() const {
  Bytes message;
  message.U16(7).U16(flags).U16(question.empty() ? 0 : 1);
  message.U16(answers.size()).U16(authorities.size()).U16(additional.size());
  if (!question.empty()) message.Add(DnsLabels(question)).U16(1).U16(1);
  for (const auto* section : {&answers, &authorities, &additional}) {
    for (const std::string& record : *section) message.Add(record);
  }
  return message.str();
}

std::string DhcpMessage::str() const {
  Bytes message;
  message.U8(type == Type::kRequest ? 1 : 2).U16(0x0106).U8(0).U32(transaction).Zeros(4);
  message.Host(held).Host(given).Zeros(8).Number(mac, 6).Zeros(202).U32(0x63825363);
  message.U8(53).U8(1).U8(static_cast<uint8_t>(type));
  if (!host_name.empty()) message.U8(12).U8(host_name.size()).Add(host_name);
  if (!full_name.empty()) {
    const std::string labels = DnsLabels(full_name);
    message.U8(81).U8(3 + labels.size()).U8(0x04).Zeros(2).Add(labels);
  }
  return message.U8(255).str();
}

std::string DhcpV6Request(std::string_view name) {
  return DhcpV6Start(3) + Tagged(39, Bytes().U8(0).Add(DnsLabels(name)).str());
}

std::string DhcpV6Reply(Address given) {
  const std::string lease = Tagged(5, Bytes().Host(given).U32(3600).U32(7200).str());
  return DhcpV6Start(7) + Tagged(3, Bytes().Zeros(12).Add(lease).str());
}

std::string TlsHello(std::string_view server_name, size_t key_bytes) {
  const std::string names =
      Bytes().U16(server_name.size() + 3).U8(0).U16(server_name.size()).Add(server_name).str();
  const std::string extensions = Tagged(51, std::string(key_bytes, 'k')) + Tagged(0, names);
  Bytes hello;
  hello.U16(0x0303).Zeros(33).U16(2).U16(0x1301).U16(0x0100).U16(extensions.size()).Add(extensions);
  const size_t length = hello.str().size();
  return Bytes().U8(22).U16(0x0301).U16(length + 4).U8(1).Number(length, 3).Add(hello.str()).str();
}

}  // namespace hostgraph::synthetic
