#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/inputs/frames/frame_decoder.h"
#include "synthetic/frames.h"
#include "synthetic/name_messages.h"
#include "synthetic/named_hosts.h"
#include "tests/daemon/inputs/names/claim_list.h"
#include "tests/daemon/inputs/replay_rig.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using synthetic::AddressRecord;
using synthetic::Bytes;
using synthetic::DnsLabels;
using synthetic::DnsMessage;
using synthetic::DnsRecord;
using synthetic::TcpFrame;
using synthetic::TlsHello;
using synthetic::UdpFrame;
using Dhcp = synthetic::DhcpMessage;
using Frames = std::vector<std::string>;

Endpoint Port(std::string_view host, uint16_t port) { return {.address = Ip(host), .port = port}; }

void Feed(FrameDecoder& decoder, Time time, std::string_view frame, PacketBatch& batch) {
  // An allocation of the exact size, so that the sanitizer sees any read past it.
  const std::vector<uint8_t> exact(frame.begin(), frame.end());
  decoder.Add(time, Frame(exact, 0), batch);
}

// The shortcut for common frames and the full decoder must learn the same.
std::string Learnt(const Frames& frames, bool decapsulate = false) {
  std::vector<std::string> results;
  for (const Fingerprints fingerprints : {Fingerprints::kNone, Fingerprints::kAll}) {
    ClaimList claims;
    const DecodeOptions options{
        .decapsulate = decapsulate, .fingerprints = fingerprints, .names = &claims};
    FrameDecoder decoder = FrameDecoder::For(link_type::kEthernet, "", options).value();
    PacketBatch batch;
    for (const std::string& frame : frames) Feed(decoder, At(0s), frame, batch);
    results.push_back(claims.str());
  }
  EXPECT_EQ(results[0], results[1]);
  return results[0];
}

std::string Answer(std::string_view message) {
  return UdpFrame(Port("10.0.0.53", 53), Port("10.0.0.1", 40000), message);
}

DnsMessage Simple() {
  return {.question = "a.example", .answers = {AddressRecord("a.example", Ip("192.0.2.1"))}};
}
constexpr std::string_view kSimpleClaim = "192.0.2.1 dns a.example by 10.0.0.53 hearsay";

TEST(DnsNames, TheNameThatWasAskedForGoesToTheEndOfItsAliases) {
  const DnsMessage response{.question = "Shop.example",
                            .answers = {AddressRecord("c.example", Ip("2001:db8::1")),
                                        DnsRecord("B.example", 5, DnsLabels("c.example")),
                                        DnsRecord("shop.example", 5, DnsLabels("b.example")),
                                        AddressRecord("bank.example", Ip("192.0.2.9")),
                                        AddressRecord("c.example", Ip("0.0.0.0"))},
                            .additional = {AddressRecord("c.example", Ip("192.0.2.8"))}};
  EXPECT_EQ(Learnt({Answer(response.str())}), "2001:db8::1 dns shop.example by 10.0.0.53 hearsay");
}

TEST(DnsNames, AnAuthoritativeAnswerIsNoHearsay) {
  DnsMessage response = Simple();
  response.flags = DnsMessage::kAuthoritative;
  EXPECT_EQ(Learnt({Answer(response.str())}), "192.0.2.1 dns a.example by 10.0.0.53");
}

TEST(DnsNames, OnlyASuccessfulResponseFromPort53Counts) {
  for (const uint16_t flags : std::to_array<uint16_t>({0x0100, 0x8183, 0xa800})) {
    DnsMessage other = Simple();
    other.flags = flags;
    EXPECT_EQ(Learnt({Answer(other.str())}), "") << flags;
  }
  EXPECT_EQ(Learnt({UdpFrame(Port("10.0.0.1", 40000), Port("10.0.0.53", 53), Simple().str())}), "");
}

TEST(DnsNames, AReverseLookupNamesTheAddress) {
  const auto reverse = [](const std::string& question) {
    return Learnt({Answer(DnsMessage{.question = question,
                                     .answers = {DnsRecord(question, 12, DnsLabels("h.example"))}}
                              .str())});
  };
  EXPECT_EQ(reverse("1.2.0.192.in-addr.arpa"), "192.0.2.1 dns h.example by 10.0.0.53");
  EXPECT_EQ(reverse("f.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.8.b.d.0.1.0.0.2.ip6.arpa"),
            "2001:db8::f dns h.example by 10.0.0.53");
  for (const char* other :
       {"2.0.192.in-addr.arpa", "256.2.0.192.in-addr.arpa", "b._dns-sd._udp.example"})
    EXPECT_EQ(reverse(other), "");
}

TEST(DnsNames, OverTcpTheLengthMayComeApart) {
  const std::string message = Simple().str();
  const std::string framed = Bytes().U16(message.size()).Add(message).str();
  const auto over_tcp = [](const std::string& payload) {
    return Learnt({TcpFrame(Port("10.0.0.53", 53), Port("10.0.0.1", 40000), payload)});
  };
  EXPECT_EQ(over_tcp(message), kSimpleClaim);
  EXPECT_EQ(over_tcp(framed + framed), fmt::format("{0}\n{0}", kSimpleClaim));
}

TEST(DnsNames, PointersAreFollowedButNotInCircles) {
  const auto with_owner_at = [](size_t offset) {
    const std::string record =
        Bytes().U16(0xc000 + offset).U16(1).U16(1).U32(60).U16(4).Host(Ip("192.0.2.1")).str();
    return Learnt({Answer(DnsMessage{.question = "a.example", .answers = {record}}.str())});
  };
  EXPECT_EQ(with_owner_at(12), kSimpleClaim);
  EXPECT_EQ(with_owner_at(DnsMessage{.question = "a.example"}.str().size()), "");
  EXPECT_EQ(with_owner_at(5000), "");
  const DnsMessage circle{.question = "a.example",
                          .answers = {DnsRecord("a.example", 5, DnsLabels("a.example"))}};
  EXPECT_EQ(Learnt({Answer(circle.str())}), "");
}

TEST(DnsNames, AnAnswerThatIsCutOffGivesItsWholeRecords) {
  DnsMessage response = Simple();
  response.answers.push_back(AddressRecord("a.example", Ip("192.0.2.2")));
  const std::string frame = Answer(response.str());
  EXPECT_EQ(Learnt({frame.substr(0, frame.size() - 1)}), kSimpleClaim);
}

TEST(MdnsNames, AnswersAndAdditionalRecordsCountButNoProbeOrGoodbye) {
  DnsMessage message{.flags = DnsMessage::kAuthoritative,
                     .answers = {AddressRecord("tv.local", Ip("10.0.0.5")),
                                 AddressRecord("bank.example", Ip("10.0.0.5")),
                                 DnsRecord("gone.local", 1, Bytes().Host(Ip("10.0.0.5")).str(), 0)},
                     .authorities = {AddressRecord("wish.local", Ip("10.0.0.5"))},
                     .additional = {AddressRecord("tv.local", Ip("fe80::5"))}};
  const auto learnt = [&] {
    return Learnt({UdpFrame(Port("10.0.0.5", 5353), Port("224.0.0.251", 5353), message.str())});
  };
  EXPECT_EQ(learnt(), "10.0.0.5 mdns tv.local by 10.0.0.5\nfe80::5 mdns tv.local by 10.0.0.5");
  message.flags = 0;
  EXPECT_EQ(learnt(), "");
}

constexpr uint64_t kClientMac = 0x020000000007;

std::string FromClient(const Dhcp& message, std::string_view src = "0.0.0.0") {
  return UdpFrame(Port(src, 68), Port("255.255.255.255", 67), message.str());
}

std::string FromServer(Dhcp::Type type, uint32_t transaction = 1) {
  return UdpFrame(
      Port("10.0.0.254", 67), Port("255.255.255.255", 68),
      Dhcp{.type = type, .transaction = transaction, .mac = kClientMac, .given = Ip("10.0.0.7")}
          .str());
}

TEST(DhcpNames, ANameWaitsForTheAcknowledgement) {
  const std::string request = FromClient(
      {.mac = kClientMac, .host_name = std::string("pc\0", 3), .full_name = "pc.example"});
  EXPECT_EQ(Learnt({request, FromServer(Dhcp::Type::kOffer), FromServer(Dhcp::Type::kNak)}), "");
  EXPECT_EQ(Learnt({request, FromServer(Dhcp::Type::kAck, 2)}), "10.0.0.7 020000000007");
  EXPECT_EQ(Learnt({request, FromServer(Dhcp::Type::kAck)}),
            "10.0.0.7 dhcp pc by 10.0.0.254\n10.0.0.7 dhcp pc.example by 10.0.0.254\n10.0.0.7 "
            "020000000007");
}

TEST(DhcpNames, ARenewalNamesOnlyItsOwnSender) {
  const Dhcp renewal{.mac = kClientMac, .held = Ip("10.0.0.7"), .host_name = "pc"};
  EXPECT_EQ(Learnt({FromClient(renewal, "10.0.0.7")}),
            "10.0.0.7 dhcp pc by 10.0.0.7\n10.0.0.7 020000000007");
  EXPECT_EQ(Learnt({FromClient(renewal, "10.0.0.8")}), "");
}

TEST(DhcpNames, TwoThreadsMaySeeAnExchangeInEitherOrder) {
  ClaimList claims;
  const DecodeOptions options{.names = &claims, .dhcp = std::make_shared<DhcpExchanges>()};
  FrameDecoder one = FrameDecoder::For(link_type::kEthernet, "", options).value();
  FrameDecoder other = FrameDecoder::For(link_type::kEthernet, "", options).value();
  PacketBatch batch;
  Feed(one, At(2s), FromServer(Dhcp::Type::kAck), batch);
  Feed(other, At(1s), FromClient({.mac = kClientMac, .host_name = "pc"}), batch);
  Feed(other, At(9s), FromClient({.mac = kClientMac, .host_name = "unanswered"}), batch);
  EXPECT_EQ(claims.str(), "10.0.0.7 020000000007\n10.0.0.7 dhcp pc by 10.0.0.254");
}

TEST(DhcpNames, AFloodOfRequestsPushesOldOnesOut) {
  Frames frames;
  for (uint32_t id = 1; id <= (2 * DhcpExchanges::kRemembered) + 1; ++id)
    frames.push_back(FromClient({.transaction = id, .mac = kClientMac, .host_name = "pc"}));
  frames.push_back(FromServer(Dhcp::Type::kAck));
  std::string expected;
  for (size_t i = 0; i < DhcpExchanges::kRemembered; ++i) expected += "unfinished\n";
  EXPECT_EQ(Learnt(frames), expected + "10.0.0.7 020000000007");
}

Frames DhcpV6Exchange() {
  return {
      UdpFrame(Port("fe80::7", 546), Port("ff02::1:2", 547),
               synthetic::DhcpV6Request("pc.example")),
      UdpFrame(Port("fe80::1", 547), Port("fe80::7", 546), synthetic::DhcpV6Reply(Ip("fd00::7")))};
}

TEST(DhcpNames, Version6NamesTheAddressInTheReply) {
  EXPECT_EQ(Learnt(DhcpV6Exchange()), "fd00::7 dhcp pc.example by fe80::1");
}

std::string ToServer(std::string_view payload, uint32_t sequence = 1, uint16_t port = 8080) {
  return TcpFrame(Port("10.0.0.1", 40000), Port("192.0.2.1", port), payload, sequence);
}
constexpr std::string_view kServerClaim = "192.0.2.1 tls a.example by 10.0.0.1";

TEST(TlsNames, AHelloOnAnyPortNamesTheServer) {
  EXPECT_EQ(Learnt({ToServer(TlsHello("a.example"))}), kServerClaim);
  EXPECT_EQ(
      Learnt({TcpFrame(Port("fd00::1", 40000), Port("2001:db8::1", 443), TlsHello("a.example"))}),
      "2001:db8::1 tls a.example by fd00::1");
}

TEST(TlsNames, AnAddressIsNoName) {
  for (const char* literal : {"192.0.2.1", "2001:db8::1", "[2001:db8::1]", "192.0.2.1:443"})
    EXPECT_EQ(Learnt({ToServer(TlsHello(literal))}), "") << literal;
}

TEST(TlsNames, AHelloMayBeSplitAnywhere) {
  const std::string hello = TlsHello("a.example");
  for (uint32_t cut = 2; cut < hello.size(); ++cut) {
    EXPECT_EQ(Learnt({ToServer(hello.substr(0, cut)), ToServer(hello.substr(cut), 1 + cut)}),
              kServerClaim)
        << cut;
    EXPECT_EQ(Learnt({ToServer(hello.substr(0, cut)), ToServer(hello.substr(cut), 2 + cut)}), "")
        << cut;
  }
}

TEST(TlsNames, AHelloIsJoinedUpToItsLimit) {
  const auto in_segments = [](size_t key_bytes) {
    const std::string hello = TlsHello("a.example", key_bytes);
    Frames frames;
    for (uint32_t at = 0; at < hello.size(); at += 1400)
      frames.push_back(ToServer(hello.substr(at, 1400), at - 2000));
    return Learnt(frames);
  };
  EXPECT_EQ(in_segments(TlsStreams::kLongestHello - 100), kServerClaim);
  EXPECT_EQ(in_segments(TlsStreams::kLongestHello), "unfinished");
}

TEST(TlsNames, AProxyIsNotNamedAfterItsClientsTargets) {
  const std::string hello = TlsHello("a.example");
  EXPECT_EQ(Learnt({ToServer("CONNECT a.example:443 HTTP/1.1\r\n\r\n"), ToServer(hello, 35)}), "");
  EXPECT_EQ(Learnt({ToServer(Bytes().U32(0x05010001).U32(0xc0000209).U16(443).str()),
                    ToServer(hello, 11)}),
            "");
  EXPECT_EQ(
      Learnt({ToServer(Bytes().U32(0x040101bb).U32(0xc0000209).U8(0).str()), ToServer(hello, 10)}),
      "");
  EXPECT_EQ(Learnt({ToServer(hello, 1, 3128)}), "");
}

TEST(MacAddresses, ComeFromArpWhichStillCountsAsSkipped) {
  EXPECT_EQ(Learnt({synthetic::ArpFrame(Ip("0.0.0.0"), kClientMac)}), "");
  ClaimList claims;
  const std::string frame = synthetic::ArpFrame(Ip("10.0.0.7"), kClientMac);
  const Replayed replayed(
      {synthetic::PcapHeader() + synthetic::PcapRecord(At(0s), frame, frame.size())},
      {.decoding = {.names = &claims}});
  EXPECT_EQ(claims.str(), "10.0.0.7 020000000007");
  EXPECT_EQ(replayed.source().skipped[Skip::kNotIp], 1);
}

TEST(MacAddresses, ComeFromNeighbourDiscoveryThatWasNotRouted) {
  std::string frame = synthetic::NeighbourAdvertisementFrame(Ip("fd00::7"), kClientMac);
  EXPECT_EQ(Learnt({frame}), "fd00::7 020000000007");
  frame[synthetic::kEthernetHeaderBytes + 7] = 64;
  EXPECT_EQ(Learnt({frame}), "");
}

TEST(PacketNames, NothingIsLearntFromAQuoteInAnIcmpError) {
  const std::string quote = Answer(Simple().str()).substr(synthetic::kEthernetHeaderBytes);
  Bytes error;
  error.Add(synthetic::EthernetHeader(0x0800))
      .U16(0x4500)
      .U16(28 + quote.size())
      .Zeros(4)
      .U8(64)
      .U8(1)
      .Zeros(2);
  error.Host(Ip("10.0.0.1")).Host(Ip("10.0.0.53")).U16(0x0303).Zeros(6).Add(quote);
  EXPECT_EQ(Learnt({error.str()}), "");
}

TEST(PacketNames, ATunnelIsOpenedOnlyWithDecapsulate) {
  const auto in_vxlan = [](const std::string& frame) {
    return UdpFrame(Port("10.9.0.1", 50000), Port("10.9.0.2", 4789),
                    Bytes().U8(8).Zeros(7).Add(frame).str());
  };
  const Frames frames{in_vxlan(Answer(Simple().str())),
                      in_vxlan(synthetic::ArpFrame(Ip("10.0.0.7"), kClientMac))};
  EXPECT_EQ(Learnt(frames), "");
  EXPECT_EQ(Learnt(frames, /*decapsulate=*/true),
            fmt::format("{}\n10.0.0.7 020000000007", kSimpleClaim));
}

TEST(PacketNames, AFrameThatIsCutOffNeverGivesAPartOfAName) {
  const std::string renewal = FromClient({.held = Ip("10.0.0.7"), .host_name = "pc"}, "10.0.0.7");
  for (const std::string& frame :
       {Answer(Simple().str()), ToServer(TlsHello("a.example")),
        renewal.substr(0, renewal.size() - 1),
        synthetic::NeighbourAdvertisementFrame(Ip("fd00::7"), kClientMac),
        synthetic::ArpFrame(Ip("10.0.0.7"), kClientMac).substr(0, 32)}) {
    EXPECT_NE(Learnt({frame}), "");
    for (size_t size = 0; size < frame.size(); ++size)
      EXPECT_EQ(Learnt({frame.substr(0, size)}), "") << size;
  }
}

std::vector<Time> TimesOfClaims(const std::vector<Time>& stamps) {
  ClaimList claims;
  std::string file = synthetic::PcapHeader();
  const std::string frame = Answer(Simple().str());
  for (const Time stamp : stamps) file += synthetic::PcapRecord(stamp, frame, frame.size());
  const Replayed replayed({file}, {.decoding = {.names = &claims}});
  EXPECT_EQ(std::ranges::count(claims.lines, kSimpleClaim), std::ssize(claims.lines));
  std::ranges::sort(claims.times);
  claims.times.erase(std::ranges::unique(claims.times).begin(), claims.times.end());
  return claims.times;
}

TEST(PacketNames, AStrayStampDatesNoNameButARealLeapDoes) {
  EXPECT_EQ(TimesOfClaims({At(0s), At(9000h), At(1s)}), (std::vector{At(0s), At(1s)}));
  EXPECT_EQ(TimesOfClaims({At(0s), At(168h), At(169h), At(400h)}),
            (std::vector{At(0s), At(168h), At(169h), At(400h)}));
}

TEST(PacketNames, LookingAheadLearnsNothingAndLearningChangesNoTraffic) {
  ClaimList claims;
  const Replayed learning({synthetic::NamedHostsPcap()}, {.decoding = {.names = &claims}},
                          /*stores_ticks=*/true);
  EXPECT_EQ(std::ranges::count(claims.lines, "192.168.1.20 dhcp Laptop-7 by 192.168.1.1"), 1);
  EXPECT_EQ(learning.graph.rows.size(), Replayed({synthetic::NamedHostsPcap()}).graph.rows.size());
}

}  // namespace
}  // namespace hostgraph
