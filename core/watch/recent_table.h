#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/model/time.h"

namespace hostgraph {

// Values under keys that are hashes already. Each is remembered for at least a lifetime after it
// was last put, unless the table is full: then those that were put longest ago are forgotten.
//
// A Value has the time `last`, and says by `has_fired` whether forgetting it early is counted.
template <typename Value>
class RecentTable {
 public:
  explicit RecentTable(Duration lifetime) : lifetime_(lifetime) {}

  // Comes before the other calls of each tick.
  void BeginTick(Time tick, size_t capacity) {
    tick_ = tick;
    capacity_ = capacity;
    if (recent_since_ < tick - lifetime_) StartGeneration();
  }

  // Null if it is unknown or has outlived its lifetime. Valid until the next Put.
  const Value* Find(uint64_t key) const {
    for (const Generation* generation : {&recent_, &older_}) {
      const auto entry = generation->find(key);
      if (entry != generation->end()) return IsAlive(entry->second) ? &entry->second : nullptr;
    }
    return nullptr;
  }

  void Put(uint64_t key, Value value) {
    value.last = tick_;
    if (recent_.insert_or_assign(key, value).second) older_.erase(key);
    if (2 * recent_.size() >= capacity_) StartGeneration();
  }

  // Starts the key's lifetime anew, and returns true, if the table has it.
  bool Renew(uint64_t key) {
    const Value* value = Find(key);
    if (value == nullptr) return false;
    Put(key, *value);
    return true;
  }

  // How many were forgotten early since the last call.
  uint64_t TakeForgotten() { return std::exchange(forgotten_, 0); }

  size_t MemoryBytes() const {
    return (recent_.bucket_count() + older_.bucket_count()) *
           (sizeof(typename Generation::value_type) + 1);
  }

 private:
  using Generation = boost::unordered_flat_map<uint64_t, Value>;

  bool IsAlive(const Value& value) const { return value.last >= tick_ - lifetime_; }

  void StartGeneration() {
    forgotten_ += static_cast<uint64_t>(std::ranges::count_if(older_, [&](const auto& entry) {
      return entry.second.has_fired && IsAlive(entry.second);
    }));
    older_ = std::exchange(recent_, {});
    recent_since_ = tick_;
  }

  Duration lifetime_;
  Time tick_;
  size_t capacity_ = 0;
  Generation recent_;
  Generation older_;  // From before `recent_since_`. Dropped whole.
  Time recent_since_ = Time::min();
  uint64_t forgotten_ = 0;
};

}  // namespace hostgraph
