#include "daemon/inputs/names/name_learner.h"

#include <string_view>
#include <utility>

#include "daemon/inputs/names/neighbours.h"

namespace hostgraph {
namespace {

std::string_view CharsOf(NameLearner::Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

NameLearner::NameLearner(NameSink& sink, std::shared_ptr<DhcpExchanges> dhcp)
    : sink_(sink), dhcp_(dhcp ? std::move(dhcp) : std::make_shared<DhcpExchanges>()) {}

void NameLearner::AddIcmpV6(const Packet& packet, Bytes message) {
  LearnFromNeighbourDiscovery(CharsOf(message), Begin(packet.time, packet.src));
}

void NameLearner::AddArp(Time time, Bytes message) {
  LearnFromArp(CharsOf(message), Begin(time, /*speaker=*/{}));
}

void NameLearner::AddDatagram(const Packet& packet, Bytes datagram) {
  constexpr size_t kUdpHeaderBytes = 8;
  const std::string_view message = CharsOf(datagram.subspan(kUdpHeaderBytes));
  const Statement says = Begin(packet.time, packet.src);
  if (packet.src_port == kDnsPort) {
    LearnFromDns(message, says);
  } else if (packet.src_port == kMdnsPort) {
    LearnFromMdns(message, says);
  } else if (packet.src.IsV4()) {
    LearnFromDhcp(message, *dhcp_, says);
  } else {
    LearnFromDhcpV6(message, *dhcp_, says);
  }
}

void NameLearner::AddPayload(const Packet& packet, uint32_t sequence, Bytes payload) {
  const Statement says = Begin(packet.time, packet.src);
  if (packet.src_port == kDnsPort) {
    LearnFromDnsOverTcp(CharsOf(payload), says);
  } else {
    tls_.Add(packet, sequence, CharsOf(payload), says);
  }
}

Statement NameLearner::Begin(Time time, Address speaker) {
  sink_.BeginPacket(time);
  return {.sink = sink_, .time = time, .speaker = speaker};
}

}  // namespace hostgraph
