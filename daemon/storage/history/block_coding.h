#pragma once

#include <algorithm>
#include <cstdint>

#include "core/model/service.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {

// What the blocks of the journal and of its sums have in common.

// From the lowest bit: initiated, 16 for the port, whether there is one, 8 for the protocol, and 2
// for the outcome. Format 1 had no outcome, which reads as unknown.
inline uint64_t StoredLabel(Label label) {
  const Service service = label.service();
  return (label.initiated() ? 1 : 0) | (uint64_t{service.port()} << 1) |
         (service.has_port() ? 1U << 17 : 0) | (uint64_t{service.protocol()} << 18) |
         (static_cast<uint64_t>(label.outcome()) << 26);
}

inline Label LabelOfStored(uint64_t bits) {
  const auto number = static_cast<uint8_t>(bits >> 18);
  const Service service =
      ((bits >> 17) & 1) != 0 ? Service(number, static_cast<uint16_t>(bits >> 1)) : Service(number);
  return {service, (bits & 1) != 0, static_cast<Outcome>((bits >> 26) & 3)};
}

// An edge starts with its two hosts, as differences from the edge before it in the block, and with
// the number of entries that follow.
class EdgeCoder {
 public:
  void Write(Encoder& block, Address host, Address peer, size_t entries) {
    const bool same_host = host == host_;
    const bool same_host_high = host.high == host_.high;
    const bool same_peer_high = peer.high == peer_.high;
    block.Byte(static_cast<uint8_t>(
        (same_host ? kSameHost : 0) | (same_host_high ? kSameHostHigh : 0) |
        (same_peer_high ? kSamePeerHigh : 0) | std::min<size_t>(entries, kManyEntries)));
    if (entries >= kManyEntries) block.Varint(entries);
    if (!same_host_high) block.Fixed(host.high);
    if (!same_host) block.Delta(host.low - host_.low);
    if (!same_peer_high) block.Fixed(peer.high);
    block.Delta(peer.low - peer_.low);
    host_ = host;
    peer_ = peer;
  }

  // Returns the number of entries.
  uint64_t Read(Decoder& block) {
    const uint8_t flags = block.Byte();
    const uint64_t entries =
        (flags & kManyEntries) == kManyEntries ? block.Varint() : flags & kManyEntries;
    if ((flags & kSameHostHigh) == 0) host_.high = block.Fixed();
    if ((flags & kSameHost) == 0) host_.low += block.Delta();
    if ((flags & kSamePeerHigh) == 0) peer_.high = block.Fixed();
    peer_.low += block.Delta();
    return entries;
  }

  // Of the last edge.
  Address host() const { return host_; }
  Address peer() const { return peer_; }

 private:
  // The bits of the first byte. The rest of it counts the entries.
  static constexpr uint8_t kSameHost = 0x80;
  static constexpr uint8_t kSameHostHigh = 0x40;
  static constexpr uint8_t kSamePeerHigh = 0x20;
  static constexpr uint8_t kManyEntries = 0x1f;

  Address host_;
  Address peer_;
};

// A query's budget counts this much of a block as one step.
inline constexpr size_t kBytesPerStep = 4;

}  // namespace hostgraph
