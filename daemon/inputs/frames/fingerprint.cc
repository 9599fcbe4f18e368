#include "daemon/inputs/frames/fingerprint.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/structures/hash.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/frames/link.h"

namespace hostgraph {
namespace {

constexpr uint32_t kPresentBit = 0x8000;
constexpr uint32_t kHasIdBit = 0x4000;
constexpr uint32_t kPlaceBits = 0x3fff;

// Few bytes, because two captures may have different snap lengths. Without an id, a packet may
// differ from the one before only in its TCP options or its payload.
constexpr size_t kComparedWithId = 32;
constexpr size_t kComparedWithoutId = 128;

// Of the first `limit` bytes, with the two at `ignored` as zeros.
uint64_t HashStart(uint64_t hash, Frame frame, size_t limit, size_t ignored = SIZE_MAX) {
  std::array<uint8_t, kComparedWithoutId> bytes{};
  const size_t size = std::min(frame.captured().size(), limit);
  std::ranges::copy(frame.captured().first(size), bytes.begin());
  if (ignored < size) bytes[ignored] = bytes[ignored + 1] = 0;
  for (size_t at = 0; at < size; at += sizeof hash) {
    uint64_t word = 0;
    std::memcpy(&word, &bytes[at], sizeof word);
    hash = Hasher::Scramble(hash ^ word);
  }
  return hash;
}

// Offload leaves a checksum unfinished on the way out.
size_t ChecksumOffset(uint8_t number) {
  if (number == protocol::kTcp) return 16;
  return number == protocol::kUdp ? 6 : SIZE_MAX;
}

// The start of the link header that says where a frame was. Other links' headers differ from each
// frame to the next.
size_t PlaceBytes(uint32_t link, Frame frame) {
  constexpr uint16_t kVlan = 0x8100;
  if (link == link_type::kEthernet) return frame.Has(14) && frame.U16(12) == kVlan ? 16 : 14;
  if (link == link_type::kLinuxCooked) return 12;
  return link == link_type::kLinuxCookedV2 ? 18 : 0;
}

}  // namespace

Fingerprint Fingerprint::Take(const Decoding& decoding, Frame frame, uint32_t link_type,
                              uint32_t interface) {
  const Packet& packet = decoding.packet;
  const Frame ip = decoding.ip;
  const bool is_v4 = ip.U8(0) >> 4 == 4;
  const bool has_id = is_v4 && ip.U16(4) != 0;
  const uint64_t id_and_offset = is_v4 ? ip.U32(4) : 0;
  const size_t limit = has_id ? kComparedWithId : kComparedWithoutId;
  // A later fragment has no payload of its own. In IPv6, its id follows the fixed header.
  const Frame body =
      ip.Limit(packet.traffic.bytes).DropOrEmpty(is_v4 ? kV4HeaderBytes : kV6HeaderBytes);
  const uint64_t start = Hasher::Scramble(id_and_offset);
  const uint64_t content = decoding.payload.Has(1) ? HashStart(start, decoding.payload, limit,
                                                               ChecksumOffset(packet.protocol))
                                                   : HashStart(start, body, limit);
  const uint64_t hop = Hasher::Scramble(Join(interface, ip.U8(is_v4 ? 8 : 7)));
  const Frame where = frame.Limit(PlaceBytes(link_type, frame));
  return {.content = packet.signal == Signal::kSyn ? packet.sequence : LowHalf(content),
          .place = static_cast<uint16_t>(HashStart(hop, where, kComparedWithId) & kPlaceBits),
          .has_id = has_id};
}

void Fingerprint::PutOn(Packet& packet) const {
  packet.sequence = content;
  packet.claims.observer = static_cast<uint16_t>(kPresentBit | (has_id ? kHasIdBit : 0) | place);
}

Fingerprint Fingerprint::RemoveFrom(Packet& packet) {
  const Fingerprint print{.content = packet.sequence,
                          .place = static_cast<uint16_t>(packet.claims.observer & kPlaceBits),
                          .has_id = (packet.claims.observer & kHasIdBit) != 0};
  packet.claims.observer = 0;
  if (packet.signal != Signal::kSyn) packet.sequence = 0;
  return print;
}

}  // namespace hostgraph
