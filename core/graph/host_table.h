#pragma once

#include <optional>

#include "core/model/address.h"
#include "core/structures/chunked_array.h"
#include "core/structures/hash.h"
#include "core/structures/hash_index.h"
#include "core/structures/id_pool.h"

namespace hostgraph {

using HostId = uint32_t;

// Gives each host a dense id, and takes it back for reuse. Const methods may run side by side.
class HostTable {
 public:
  explicit HostTable(uint64_t seed) : hasher_(seed) {}

  uint32_t Hash(Address address) const { return LowHalf(hasher_(address.high, address.low)); }

  void PrefetchSlot(uint32_t hash) const { index_.PrefetchSlot(hash); }
  void PrefetchAddress(uint32_t hash) const {
    if (size() > 0) Prefetch(&addresses_[index_.Guess(hash)]);
  }

  std::optional<HostId> Find(Address address) const { return Find(address, Hash(address)); }

  HostId FindOrAdd(const Address& address, uint32_t hash) {
    const auto known = Find(address, hash);
    return known ? *known : Add(address, hash);
  }

  void PrefetchSlotOf(HostId id) const { index_.PrefetchSlot(Hash(addresses_[id])); }

  void Remove(HostId id) {
    index_.Erase(Hash(addresses_[id]), id);
    ids_.Release(id);
    addresses_.Truncate(ids_.limit());
  }

  bool Has(HostId id) const { return ids_.IsUsed(id); }
  Address operator[](HostId id) const { return addresses_[id]; }
  void PrefetchAddressOf(HostId id) const { Prefetch(&addresses_[id]); }
  size_t size() const { return ids_.size(); }
  HostId id_limit() const { return ids_.limit(); }

  size_t MemoryBytes() const {
    return addresses_.MemoryBytes() + ids_.MemoryBytes() + index_.MemoryBytes();
  }

  // The most memory that `count` more hosts take in addition.
  size_t GrowthBytes(size_t count) const {
    return addresses_.GrowthBytes(size() + count) + index_.GrowthBytes(count);
  }

 private:
  HostId Add(const Address& address, uint32_t hash) {
    const HostId id = ids_.Acquire();
    addresses_.Touch(id) = address;
    index_.Insert(hash, id);
    return id;
  }

  std::optional<HostId> Find(const Address& address, uint32_t hash) const {
    return index_.Find(hash, [&](HostId id) { return addresses_[id] == address; });
  }

  Hasher hasher_;
  ChunkedArray<Address> addresses_;
  IdPool ids_;
  HashIndex index_;
};

}  // namespace hostgraph
