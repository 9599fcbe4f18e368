#include <cstdint>
#include <string>
#include <vector>

#include "fuzz/seeds.h"
#include "synthetic/bytes.h"
#include "synthetic/name_messages.h"

namespace hostgraph::fuzz {

std::vector<Seeds> NameExchanges() {
  using namespace synthetic;  // NOLINT(google-build-using-namespace)
  constexpr Address kV4 = Address::V4(0x0a000001);
  constexpr Address kV6{.high = 0xfd00000000000000, .low = 1};
  constexpr uint64_t kMac = 0x020000000007;
  const auto udp = [](Address host, uint16_t port, const std::string& payload) {
    return UdpFrame({host, port}, {host, port}, payload);
  };
  const auto tcp = [&](const std::string& payload, uint32_t sequence) {
    return TcpFrame({kV4, 40000}, {kV4, 443}, payload, sequence);
  };
  const auto reverse = [&](const std::string& name) {
    return udp(kV4, 53,
               DnsMessage{.question = name, .answers = {DnsRecord(name, 12, "\1h\xc0\x0c")}}.str());
  };
  const std::string aliased = DnsMessage{
      .question = "a.example",
      .answers = {DnsRecord("a.example", 5, DnsLabels("b.local")), AddressRecord("b.local", kV4)},
      .additional = {AddressRecord(
          "b.local", kV6)}}.str();
  const std::string hello = TlsHello("a.example");
  return {
      {udp(kV4, 53, aliased), udp(kV6, 5353, aliased)},
      {TcpFrame({kV4, 53}, {kV4, 40000}, Bytes().U16(aliased.size()).Add(aliased).str())},
      {reverse("1.0.0.10.in-addr.arpa"),
       reverse("f.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.d.f.ip6.arpa")},
      {udp(kV4, 67, DhcpMessage{.mac = kMac, .host_name = "pc", .full_name = "pc.example"}.str()),
       udp(kV4, 67, DhcpMessage{.type = DhcpMessage::Type::kAck, .mac = kMac, .given = kV4}.str())},
      {udp(kV6, 547, DhcpV6Request("pc.example")), udp(kV6, 547, DhcpV6Reply(kV6))},
      {tcp(hello.substr(0, 60), 1), tcp(hello.substr(60), 61)},
      {tcp("CONNECT a:1\r\n", 1), tcp(hello, 14)},
      {ArpFrame(kV4, kMac), NeighbourAdvertisementFrame(kV6, kMac)}};
}

}  // namespace hostgraph::fuzz
