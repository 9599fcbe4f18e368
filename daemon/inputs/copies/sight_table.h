#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/model/packet.h"
#include "core/structures/hash.h"
#include "core/watch/recent_table.h"

namespace hostgraph {

// What was lately seen going from one address and port to another, within a number of bytes.
template <typename Value>
class SightTable {
 public:
  struct Options {
    size_t memory_bytes = 0;
    uint64_t seed = 0;
    Duration lifetime{};
    Duration needed{};  // Most copies come within this time.
  };

  explicit SightTable(const Options& options)
      : hasher_(options.seed),
        capacity_(CapacityOf(options.memory_bytes)),
        needed_(options.needed),
        table_(options.lifetime) {}

  // Calls `change(value)`, with an empty one if there was none, and returns its result. `detail`
  // is part of the key.
  template <typename Change>
  auto Update(const Packet& packet, uint64_t detail, Change change) {
    clock_ = std::max(clock_, packet.time);
    table_.BeginTick(clock_, capacity_);
    const uint64_t service =
        Join(packet.protocol, (uint32_t{packet.src_port} << 16) | packet.dst_port);
    const uint64_t key = hasher_(
        hasher_(packet.src.high, packet.src.low, packet.dst.high, packet.dst.low, service), detail);
    const Entry* known = table_.Find(key);
    // NOLINTNEXTLINE(misc-const-correctness): most callers change it.
    Entry entry = known != nullptr ? *known : Entry{};
    const auto result = change(entry.value);
    table_.Put(key, entry);
    // What is forgotten now is from before the last time that it happened.
    if (table_.TakeForgotten() > 0 && std::exchange(forgot_at_, clock_) > clock_ - needed_)
      has_overflowed_ = true;
    return result;
  }

  // Whether it has forgotten anything too soon since the last call.
  bool TakeOverflow() { return std::exchange(has_overflowed_, false); }

  size_t MemoryBytes() const { return table_.MemoryBytes(); }

 private:
  struct Entry {
    Value value{};
    Time last{};
    bool has_fired = true;  // So that the table tells when it forgets one.
  };

  // Each of the two generations has a power of two of groups, with 13 of their 15 slots in use. One
  // that grows holds on to its smaller self for a moment.
  static size_t CapacityOf(size_t bytes) {
    constexpr size_t kGroupBytes = 15 * (sizeof(uint64_t) + sizeof(Entry) + 1);
    return std::bit_floor(std::max<size_t>(bytes / kGroupBytes * 2 / 5, 2)) * 2 * 13;
  }

  Hasher hasher_;
  size_t capacity_;
  Duration needed_;
  RecentTable<Entry> table_;
  Time clock_ = kEarliestTime;
  Time forgot_at_ = Time::min();
  bool has_overflowed_ = false;
};

}  // namespace hostgraph
