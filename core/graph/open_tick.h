#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/model/packet.h"
#include "core/model/sealed_tick.h"
#include "core/structures/hash_index.h"

namespace hostgraph {

// The records of a tick that still takes traffic.
class OpenTick {
 public:
  // What a record may cost: itself, its slots in the index, and room for both to grow.
  static constexpr size_t kBytesPerRecord = 128;
  static constexpr size_t kBatch = 64;

  // What finds a packet's record, with its addresses.
  struct Key {
    Label label;
    uint32_t hash = 0;
  };

  // Takes `spare`, which is empty, if it has the right size: mapping fresh memory is slow.
  OpenTick(size_t expected_records, HashIndex& spare)
      : index_(spare.IsSizedFor(expected_records) ? std::exchange(spare, HashIndex())
                                                  : HashIndex(expected_records)) {
    records_.reserve(expected_records);
  }

  void PrefetchSlot(uint32_t hash) const { index_.PrefetchSlot(hash); }

  // Adds most packets that have a record to it, and returns a bit for each of the others. No branch
  // depends on a packet, as it would often be mispredicted. The tick has a record.
  uint64_t AddToLikelyRecords(std::span<const Packet> packets, std::span<const Key> keys) {
    std::array<TickRecord*, kBatch> likely;
    for (size_t i = 0; i < packets.size(); ++i) {
      likely[i] = &records_[index_.Guess(keys[i].hash)];
      PrefetchWhole(*likely[i]);
    }
    uint64_t left = 0;
    for (size_t i = 0; i < packets.size(); ++i) {
      const Packet& packet = packets[i];
      const uint64_t differs = Difference(*likely[i], packet, keys[i].label) != 0 ? 1 : 0;
      likely[i]->traffic += {.bytes = packet.traffic.bytes & (differs - 1),
                             .packets = packet.traffic.packets & (differs - 1)};
      left |= differs << i;
    }
    return left;
  }

  // Returns false, and does nothing, if the packet needs a new record.
  bool AddToRecord(const Packet& packet, Label label, uint32_t hash) {
    const auto id = index_.Find(hash, [&](uint32_t candidate) {
      return Difference(records_[candidate], packet, label) == 0;
    });
    if (id) records_[*id].traffic += packet.traffic;
    return id.has_value();
  }

  void AddRecord(const Packet& packet, Label label, uint32_t hash) {
    index_.Insert(hash, static_cast<uint32_t>(records_.size()));
    TickRecord& record = records_.emplace_back();
    record.src = packet.src;
    record.dst = packet.dst;
    record.label = label;
    record.traffic = packet.traffic;
  }

  std::vector<TickRecord> Seal(HashIndex& spare) && {
    spare = std::move(index_);
    spare.Clear();
    return std::move(records_);
  }

  size_t size() const { return records_.size(); }

  size_t MemoryBytes() const {
    return index_.MemoryBytes() + (records_.capacity() * sizeof(TickRecord));
  }

 private:
  // Zero if the packet belongs to the record.
  static uint64_t Difference(const TickRecord& record, const Packet& packet, Label label) {
    return (record.src.high ^ packet.src.high) | (record.src.low ^ packet.src.low) |
           (record.dst.high ^ packet.dst.high) | (record.dst.low ^ packet.dst.low) |
           (record.label.bits() ^ label.bits());
  }

  HashIndex index_;
  std::vector<TickRecord> records_;
};

}  // namespace hostgraph
