#pragma once

#include <cstdint>
#include <utility>

#include "core/model/address.h"
#include "core/model/service.h"
#include "core/model/time.h"
#include "core/model/traffic.h"

namespace hostgraph {

// What a packet, or a flow record as a whole, says about its connection.
enum class Signal : uint8_t {
  kData,  // Any payload, and every packet of a protocol that has no handshake.
  kSyn,
  kSynAck,
  kAck,  // Without payload.
  kFin,  // With an acknowledgement, and without payload.
  kReset,
  kProbe,            // TCP with none of SYN, ACK, RST and payload, as scanners send.
  kOpened,           // A flow with both SYN and ACK, which either end may have sent.
  kOpenedAndClosed,  // And with a FIN or a reset.
  kOpaque,           // TCP whose flags are not known.
  kDenied,           // A firewall stopped it.
  kUnreachable,      // No traffic, but what an ICMP error quoted as undeliverable.
  kEchoRequest,
  kEchoReply,
  kUnconnected,  // Other ICMP, and later fragments: part of no connection.
};

// What kind of input a packet stands for, and what that input says. All zero if it was captured,
// but for a fingerprint on its way to the intake.
struct Claims {
  enum class Evidence : uint8_t {
    kPacket,
    kFlow,     // An exporter's record of every packet in one direction.
    kPartial,  // A sample, or a row without state. It cannot tell the outcome.
    kVerdict,  // A log's row that is one whole connection. It says the sender and the outcome.
  };
  enum class Sender : uint8_t { kUnstated, kClient, kServer };

  // They fill one word, as the tracker compares them.
  Evidence evidence : 2 = Evidence::kPacket;
  Sender sender : 2 = Sender::kUnstated;
  Outcome verdict : 2 = Outcome::kUnknown;
  bool is_later_share : 1 = false;  // Of a flow that is spread over several ticks.
  bool has_later_shares : 1 = false;
  uint8_t seconds_left = 0;  // Of a row that counts at its start alone: how long it lasted, capped.
  // A hash of who reported a flow or row, and where. Copies of one flow differ in it. Zero if that
  // is not known, and then it is never taken for a copy.
  uint16_t observer = 0;
};

constexpr uint16_t ObserverOf(uint64_t hash) { return static_cast<uint16_t>(1 + (hash % 0xffff)); }

// What a source hands over, with nothing of its format left.
struct Packet {
  // The time of a packet whose stamp is not believed. It is booked as late.
  static constexpr Time kUntimed = Time::min();

  bool has_ports() const { return (src_port | dst_port) != 0; }

  Time time;
  Address src;
  Address dst;
  Traffic traffic;
  uint16_t src_port = 0;  // Both are zero where the protocol has none, or none is visible.
  uint16_t dst_port = 0;
  uint8_t protocol = 0;
  Signal signal = Signal::kData;
  uint16_t source = 0;  // Which interface or file it came from.
  Duration lasted{};    // Up to `time`, where it stands for a whole flow.
  // Tells connections between the same ports apart: a SYN's sequence number, a flow's start or a
  // row's number. Otherwise zero. A flow's high byte tells its exporter's VRFs apart.
  uint32_t sequence = 0;
  Claims claims{};
};

// The same conversation, the other way.
inline Packet ReplyTo(Packet packet) {
  using enum Claims::Sender;
  std::swap(packet.src, packet.dst);
  std::swap(packet.src_port, packet.dst_port);
  if (packet.signal == Signal::kSyn) packet.signal = Signal::kSynAck;
  if (packet.signal == Signal::kEchoRequest) packet.signal = Signal::kEchoReply;
  if (packet.claims.sender != kUnstated)
    packet.claims.sender = packet.claims.sender == kClient ? kServer : kClient;
  return packet;
}

}  // namespace hostgraph
