#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/connections/tracker.h"
#include "core/structures/hash_index.h"

namespace hostgraph {

// The sightings of a tick that still takes traffic.
class OpenTick {
 public:
  // What a sighting may cost: itself and its slots in the index, with room for both to grow, its
  // connection, and its record.
  static constexpr size_t kBytesPerSighting = 256;
  static constexpr size_t kBatch = 64;

  // What finds a packet's sighting, with its addresses.
  struct Key {
    static Key Of(const Packet& packet, const Hasher& hasher) {
      const uint64_t kind = SightingKind::BitsOf(packet);
      const uint64_t rest = kind + (SightingKind::DetailsOf(packet) * Hasher::kOdd);
      return {.kind = kind,
              .hash = LowHalf(
                  hasher(packet.src.high, packet.src.low, packet.dst.high, packet.dst.low, rest))};
    }

    uint64_t kind;
    uint32_t hash;
  };

  // The memory of a sealed tick, for a later one to use: mapping fresh memory is slow.
  struct Storage {
    size_t MemoryBytes() const {
      return index.MemoryBytes() + (main.capacity() * sizeof(Sighting)) +
             (details.capacity() * sizeof(SightingDetails));
    }

    HashIndex index{};
    std::vector<Sighting> main{};
    std::vector<SightingDetails> details{};
  };

  // Takes what has the right size from `spare`, which is empty.
  OpenTick(size_t expected_sightings, Storage& spare);

  void PrefetchSlot(uint32_t hash) const { held_.index.PrefetchSlot(hash); }

  // Adds most packets that have a sighting to it, and returns a bit for each of the others. No
  // branch depends on a packet, as it would often be mispredicted. The tick has a sighting.
  uint64_t AddToLikelySightings(std::span<const Packet> packets, std::span<const Key> keys) {
    std::array<Sighting*, kBatch> likely;
    for (size_t i = 0; i < packets.size(); ++i) {
      likely[i] = &held_.main[held_.index.Guess(keys[i].hash)];
      Prefetch(likely[i]);
    }
    uint64_t left = 0;
    for (size_t i = 0; i < packets.size(); ++i) {
      const Packet& packet = packets[i];
      Sighting& sighting = *likely[i];
      const uint64_t differs =
          (Difference(sighting, packet, keys[i].kind) | sighting.kind.has_details) != 0 ? 1 : 0;
      const uint64_t mask = differs - 1;
      sighting.traffic +=
          {.bytes = packet.traffic.bytes & mask, .packets = packet.traffic.packets & mask};
      sighting.last = std::max(sighting.last, Time(Duration(packet.time.time_since_epoch().count() &
                                                            static_cast<int64_t>(mask))));
      left |= differs << i;
    }
    return left;
  }

  // Returns false, and does nothing, if the packet needs a new sighting.
  bool AddToSighting(const Packet& packet, Key key) {
    if (StandsAlone(packet)) return false;
    const auto id = held_.index.Find(key.hash, [&](uint32_t candidate) {
      if (Difference(held_.main[candidate], packet, key.kind) != 0) return false;
      if (held_.main[candidate].kind.has_details == 0) return true;
      const SightingDetails& details = held_.details[candidate];
      return SightingKind::DetailsOf(details.sequence, details.claims) ==
             SightingKind::DetailsOf(packet);
    });
    if (!id) return false;
    Sighting& sighting = held_.main[*id];
    sighting.traffic += packet.traffic;
    sighting.last = std::max(sighting.last, packet.time);
    return true;
  }

  void AddSighting(const Packet& packet, Key key) {
    auto kind = std::bit_cast<SightingKind>(key.kind);
    if (StandsAlone(packet)) {
      kind.has_details = 1;  // Keeps AddToLikelySightings away from it.
    } else {
      held_.index.Insert(key.hash, static_cast<uint32_t>(size()));
    }
    held_.main.push_back({.src = packet.src,
                          .dst = packet.dst,
                          .kind = kind,
                          .traffic = packet.traffic,
                          .last = packet.time});
    held_.details.push_back({.first = packet.time - packet.lasted,
                             .sequence = packet.sequence,
                             .claims = packet.claims});
  }

  // Shows the tracker the sightings that it has not seen yet.
  void ShowTo(ConnectionTracker& tracker);

  // Tells the tracker how the sightings that it has seen have grown.
  void Refresh(ConnectionTracker& tracker) { tracker.Refresh({held_.main, held_.details}); }

  void ForEachConnection(ConnectionTable::IdVisitor visit) const;

  // Sums the sightings, all of which the tracker has seen, into records.
  std::vector<TickRecord> Seal(ConnectionTracker& tracker, const Hasher& hasher, Storage& spare) &&;

  size_t size() const { return held_.main.size(); }
  size_t MemoryBytes() const { return held_.MemoryBytes(); }

 private:
  // A port may be used for several attempts within a tick. Each SYN and each answer to one is a
  // sighting of its own, so that the tracker can tell which belongs to which.
  static bool StandsAlone(const Packet& packet) {
    return packet.signal == Signal::kSyn || packet.signal == Signal::kSynAck ||
           packet.signal == Signal::kReset;
  }

  // Zero if the packet belongs to the sighting, details aside. In a long tick, a silence ends it.
  static uint64_t Difference(const Sighting& sighting, const Packet& packet, uint64_t kind) {
    return (sighting.src.high ^ packet.src.high) | (sighting.src.low ^ packet.src.low) |
           (sighting.dst.high ^ packet.dst.high) | (sighting.dst.low ^ packet.dst.low) |
           (sighting.kind.bits() ^ kind) |
           (packet.time - sighting.last >= kConnectionSilence ? 1 : 0);
  }

  Storage held_;
  size_t shown_ = 0;
};

}  // namespace hostgraph
