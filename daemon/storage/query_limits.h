#pragma once

#include <functional>

#include "core/query/budget.h"
#include "daemon/system/machine.h"

namespace hostgraph {

// What may end a query early.
struct QueryLimits {
  // Watches the deadline and the client. The limits outlive it.
  Budget::Interruption MakeInterruption() const {
    // Asking whether the client is still there takes a system call.
    constexpr std::chrono::milliseconds kCheckPeriod(100);
    return [this, kCheckPeriod,
            next_check = SteadyClock::now() + kCheckPeriod]() mutable -> std::optional<Shortfall> {
      const auto now = SteadyClock::now();
      if (now >= deadline) return Shortfall::kTimeLimit;
      if (now < next_check) return std::nullopt;
      next_check = now + kCheckPeriod;
      return abandoned() ? std::optional(Shortfall::kAbandoned) : std::nullopt;
    };
  }

  SteadyClock::time_point deadline = SteadyClock::time_point::max();
  std::function<bool()> abandoned = [] { return false; };
  MemoryPool* memory = nullptr;
  bool may_keep_memory = true;  // For later queries, and so outside of `memory`.
};

}  // namespace hostgraph
