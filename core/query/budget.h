#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <functional>
#include <memory_resource>
#include <optional>
#include <vector>

#include "core/graph/coverage.h"
#include "core/query/memory_pool.h"

namespace hostgraph {

// The time and memory that one query may use. Every loop over traffic calls Spend, and stops when
// it returns false. Every container that grows with traffic allocates from memory().
class Budget {
 public:
  // Says why the query has to stop now, if it does.
  using Interruption = std::function<std::optional<Shortfall>()>;

  Budget() = default;  // Without limits.
  Budget(MemoryPool* memory, Interruption interruption)
      : memory_(memory), interruption_(std::move(interruption)) {}

  // A step is about one memory access.
  bool Spend(size_t steps = 1) {
    spent_ += steps;
    return spent_ < next_poll_ || Poll();
  }

  // For a query that waits, and so spends nothing. Returns whether it may go on.
  bool Poll() {
    if (!shortfall_ && interruption_) shortfall_ = interruption_();
    next_poll_ = shortfall_ ? 0 : spent_ + kStepsPerPoll;
    return !shortfall_;
  }

  uint64_t spent() const { return spent_; }
  std::optional<Shortfall> shortfall() const { return shortfall_; }

  std::pmr::memory_resource* memory() const {
    return memory_ == nullptr ? std::pmr::get_default_resource() : memory_;
  }
  size_t memory_limit() const { return memory_ == nullptr ? SIZE_MAX : memory_->limit(); }

 private:
  static constexpr uint64_t kStepsPerPoll = 4096;

  MemoryPool* memory_ = nullptr;
  Interruption interruption_;
  uint64_t spent_ = 0;
  uint64_t next_poll_ = kStepsPerPoll;
  std::optional<Shortfall> shortfall_;
};

template <typename Key, typename Value>
using QueryMap =
    boost::unordered_flat_map<Key, Value, boost::hash<Key>, std::equal_to<>,
                              std::pmr::polymorphic_allocator<std::pair<const Key, Value>>>;

template <typename Key>
using QuerySet = boost::unordered_flat_set<Key, boost::hash<Key>, std::equal_to<>,
                                           std::pmr::polymorphic_allocator<Key>>;

}  // namespace hostgraph
