#include "synthetic/named_hosts.h"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "core/model/service.h"
#include "synthetic/frames.h"
#include "synthetic/name_messages.h"
#include "synthetic/scenarios.h"

namespace hostgraph::synthetic {
namespace {

constexpr Address AtHome(uint32_t last) { return Address::V4(0xc0a80100 + last); }

constexpr Address kHomeRouter = AtHome(1);
constexpr Address kHomeLaptop = AtHome(20);
constexpr Address kHomePhone = AtHome(21);
constexpr Address kHomePrinter = AtHome(30);
constexpr Address kHomeCamera = AtHome(40);
constexpr Address kShop = Address::V4(0xc633640a);
constexpr Address kFirstCache = Address::V4(0xc633640b);
constexpr Address kSecondCache = Address::V4(0xc633640c);
constexpr Address kMailHost = Address::V4(0xcb007119);
constexpr Address kHostileHost = Address::V4(0xcb007142);
constexpr Address kUnnamedHost = Address::V4(0xcb007163);
constexpr std::string_view kHostileName = "=1+<img src=x onerror=alert(1)>\x1b[2J\xff.example";

class HomeCapture {
 public:
  void Add(std::string_view frame) {
    now_ += std::chrono::milliseconds(10);
    file_ += PcapRecord(now_, frame, frame.size());
  }

  void WaitUntil(Duration elapsed) { now_ = kScenarioStart + elapsed; }

  void Lease(Address host, uint64_t mac, const std::string& name) {
    Add(UdpFrame({Address::V4(0), 68}, {Address::V4(UINT32_MAX), 67},
                 DhcpMessage{.mac = mac, .host_name = name}.str()));
    Add(UdpFrame({kHomeRouter, 67}, {host, 68},
                 DhcpMessage{.type = DhcpMessage::Type::kAck, .mac = mac, .given = host}.str()));
  }

  void Look(Address client, const DnsMessage& response) {
    const Endpoint asker{client, ++port_};
    Add(UdpFrame(asker, {kHomeRouter, 53},
                 DnsMessage{.flags = 0x0100, .question = response.question}.str()));
    Add(UdpFrame({kHomeRouter, 53}, asker, response.str()));
  }

  void Call(Address client, const Endpoint& server, size_t replies,
            std::string_view request = "request") {
    const Endpoint caller{client, ++port_};
    const Packet syn{.time = {},
                     .src = client,
                     .dst = server.address,
                     .traffic = {.bytes = 40, .packets = 1},
                     .src_port = caller.port,
                     .dst_port = server.port,
                     .protocol = protocol::kTcp,
                     .signal = Signal::kSyn};
    Add(EthernetFrame(syn));
    Add(EthernetFrame(ReplyTo(syn)));
    Add(TcpFrame(caller, server, request));
    const std::string reply(1000, 'x');
    for (size_t i = 0; i < replies; ++i)
      Add(TcpFrame(server, caller, reply, static_cast<uint32_t>(1 + (i * reply.size()))));
  }

  const std::string& file() const { return file_; }

 private:
  Time now_ = kScenarioStart;
  uint16_t port_ = 50'000;
  std::string file_ = PcapHeader();
};

void TellNames(HomeCapture& home) {
  home.Add(ArpFrame(kHomeRouter, 0x00000c000001));
  home.Add(ArpFrame(kHomePrinter, 0x008077000030));
  home.Lease(kHomeLaptop, 0x001b21000020, "Laptop-7");
  home.Lease(kHomePhone, 0x3c22fb000021, "phone-3");
  const DnsMessage announcement{.flags = DnsMessage::kAuthoritative,
                                .answers = {AddressRecord("printer.local", kHomePrinter)}};
  home.Add(UdpFrame({kHomePrinter, 5353}, {Address::V4(0xe00000fb), 5353}, announcement.str()));
  home.Look(kHomeLaptop, {.flags = DnsMessage::kAuthoritative,
                          .question = "router.home.example",
                          .answers = {AddressRecord("router.home.example", kHomeRouter)}});
  home.Look(kHomeLaptop,
            {.question = "shop.example.org",
             .answers = {DnsRecord("shop.example.org", 5, DnsLabels("edge.example.net")),
                         AddressRecord("edge.example.net", kShop)}});
  home.Look(kHomePhone, {.question = "cdn.example.net",
                         .answers = {AddressRecord("cdn.example.net", kFirstCache),
                                     AddressRecord("cdn.example.net", kSecondCache)}});
  home.Look(kHomePhone, {.question = std::string(kHostileName),
                         .answers = {AddressRecord(kHostileName, kHostileHost)}});
}

}  // namespace

std::string NamedHostsPcap() {
  HomeCapture home;
  TellNames(home);
  for (int minute = 1; minute <= 10; ++minute) {
    home.WaitUntil(std::chrono::minutes(minute));
    home.Call(kHomeLaptop, {kShop, 443}, 12);
    home.Call(kHomeLaptop, {kMailHost, 993}, 4, TlsHello("mail.example.org"));
    home.Call(kHomePhone, {minute % 2 == 0 ? kFirstCache : kSecondCache, 443}, 8);
    home.Call(kHomeCamera, {kUnnamedHost, 8883}, 1);
    if (minute > 5) home.Call(kHomeLaptop, {kHomePrinter, 631}, 2);
    if (minute == 8) home.Call(kHomePhone, {kHostileHost, 80}, 3);
  }
  return home.file();
}

}  // namespace hostgraph::synthetic
