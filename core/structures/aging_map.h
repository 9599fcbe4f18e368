#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace hostgraph {

// Values under keys that are hashes already, in two generations of a limited size. When the recent
// one is full the older one is forgotten whole, so what goes is what was touched longest ago.
template <typename Value>
class AgingMap {
 public:
  explicit AgingMap(size_t generation_size) : generation_size_(generation_size) {}

  // The key's value, which is `fresh` if it had none. Valid until the next call. Calls
  // `forget(value)` for each value that has to make room.
  template <typename Forget>
  Value& Touch(uint64_t key, Value fresh, Forget forget) {
    if (const auto known = recent_.find(key); known != recent_.end()) return known->second;
    if (const auto old = older_.find(key); old != older_.end()) {
      fresh = std::move(old->second);
      older_.erase(old);
    }
    if (recent_.size() >= generation_size_) {
      for (const auto& entry : older_) forget(entry.second);
      older_ = std::exchange(recent_, {});
    }
    return recent_.emplace(key, std::move(fresh)).first->second;
  }

  Value& Touch(uint64_t key, Value fresh) {
    return Touch(key, std::move(fresh), [](const Value& /*forgotten*/) {});
  }

  void Erase(uint64_t key) {
    recent_.erase(key);
    older_.erase(key);
  }

 private:
  size_t generation_size_;
  boost::unordered_flat_map<uint64_t, Value> recent_;
  boost::unordered_flat_map<uint64_t, Value> older_;
};

}  // namespace hostgraph
