#pragma once

#include <absl/functional/function_ref.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <set>
#include <utility>

#include "core/query/memory_pool.h"
#include "core/sync/mutex.h"
#include "daemon/storage/query_limits.h"

namespace hostgraph {

// Runs queries side by side until memory runs out. One that lacks it gives back what it has, gets
// in line, and runs again once those before it are done. The line moves one query at a time. While
// there is one, a new query starts at once but with little memory: if it is small it is not held
// up, and if it is large it gets in line too. Thread-safe.
class MemoryTurns {
 public:
  enum class Outcome : uint8_t { kDone, kTooLarge, kNoTurn };

  // Throws MemoryPool::Exhausted, and has then freed all that it took. Whatever it keeps of the
  // memory must go before the last pointer to it does.
  using Attempt = absl::FunctionRef<void(const std::shared_ptr<MemoryPool>&)>;

  // `on_wait` is called each time that a query has got in line.
  MemoryTurns(MemoryPool& pool, std::function<void()> on_wait)
      : pool_(pool), on_wait_(std::move(on_wait)) {}

  // It waits no longer than `limits` allow. Nobody waits for a query that has no deadline.
  // `held_bytes` of the pool are the query's own already.
  Outcome Run(const QueryLimits& limits, size_t held_bytes, Attempt attempt);

 private:
  class Ticket;

  struct Waiter {
    const Ticket* ticket = nullptr;
    uint64_t since = 0;  // It waits for the attempts with lower numbers.
    size_t needed_bytes = 0;
  };

  bool IsTurnOf(const Ticket& ticket) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  MemoryPool& pool_;
  std::function<void()> on_wait_;
  Mutex mutex_;
  Condition changed_;
  uint64_t attempts_ ABSL_GUARDED_BY(mutex_) = 0;
  std::set<uint64_t> running_ ABSL_GUARDED_BY(mutex_);
  std::list<Waiter> line_ ABSL_GUARDED_BY(mutex_);  // With the one whose turn it is.
  const Ticket* turn_ ABSL_GUARDED_BY(mutex_) = nullptr;
};

}  // namespace hostgraph
