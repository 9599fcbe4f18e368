#include "daemon/api/memory_turns.h"

#include <algorithm>
#include <chrono>
#include <optional>

namespace hostgraph {
namespace {

// Of the pool: what a small query needs at most.
constexpr size_t kSmallShare = 16;

// Only queries that keep taking each other's memory come near this.
constexpr int kMaxAttempts = 8;

// Nothing tells when an answer has been sent, or a client has left.
constexpr std::chrono::milliseconds kLookPeriod(10);

// Queries size their work by the limit that they see, so a smaller allowance lies behind that.
std::shared_ptr<MemoryPool> MakeShare(MemoryPool& pool, size_t limit, size_t allowance) {
  struct Share {
    Share(MemoryPool& whole, size_t seen_bytes, size_t allowed_bytes)
        : allowed(allowed_bytes, &whole), seen(seen_bytes, &allowed) {}

    MemoryPool allowed;
    MemoryPool seen;
  };
  const auto share = std::make_shared<Share>(pool, limit, allowance);
  return {share, &share->seen};
}

}  // namespace

// One query's place among those that run and those that wait.
class MemoryTurns::Ticket {
 public:
  Ticket(MemoryTurns& turns, const QueryLimits& limits)
      : turns_(turns),
        limits_(limits),
        is_awaited_(limits.deadline != SteadyClock::time_point::max()) {}
  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;

  ~Ticket() {
    const MutexLock lock(turns_.mutex_);
    EndAttempt();
    LeaveLine();
  }

  // Returns whether it may have all of the memory.
  bool BeginAttempt() {
    const MutexLock lock(turns_.mutex_);
    if (!is_awaited_) return true;
    attempt_ = turns_.attempts_++;
    turns_.running_.insert(*attempt_);
    return turns_.line_.empty() || turns_.turn_ == this;
  }

  // One that has had a turn keeps its place.
  void GetInLine(size_t needed_bytes) {
    const MutexLock lock(turns_.mutex_);
    EndAttempt();
    auto place = std::ranges::find(turns_.line_, this, &Waiter::ticket);
    if (place == turns_.line_.end()) place = turns_.line_.emplace(place);
    *place = {.ticket = this, .since = turns_.attempts_, .needed_bytes = needed_bytes};
  }

  bool AwaitTurn() {
    while (!limits_.abandoned() && SteadyClock::now() < limits_.deadline) {
      const MutexLock lock(turns_.mutex_);
      if (turns_.IsTurnOf(*this)) {
        if (is_awaited_) {
          turns_.turn_ = this;
        } else {
          LeaveLine();
        }
        return true;
      }
      turns_.changed_.WaitUntil(turns_.mutex_, SteadyClock::now() + kLookPeriod);
    }
    return false;
  }

 private:
  void EndAttempt() ABSL_EXCLUSIVE_LOCKS_REQUIRED(turns_.mutex_) {
    if (attempt_) turns_.running_.erase(*attempt_);
    if (turns_.turn_ == this) turns_.turn_ = nullptr;
    turns_.changed_.NotifyAll();
  }

  void LeaveLine() ABSL_EXCLUSIVE_LOCKS_REQUIRED(turns_.mutex_) {
    turns_.line_.remove_if([&](const Waiter& waiter) { return waiter.ticket == this; });
  }

  MemoryTurns& turns_;
  const QueryLimits& limits_;
  bool is_awaited_;
  std::optional<uint64_t> attempt_;
};

MemoryTurns::Outcome MemoryTurns::Run(const QueryLimits& limits, size_t held_bytes,
                                      Attempt attempt) {
  const size_t most = pool_.limit() - std::min(held_bytes, pool_.limit());
  Ticket ticket(*this, limits);
  for (int attempts = 1;; ++attempts) {
    const auto memory = MakeShare(pool_, most, ticket.BeginAttempt() ? most : most / kSmallShare);
    try {
      attempt(memory);
      return Outcome::kDone;
    } catch (const MemoryPool::Exhausted&) {
      if (memory->last_shortage() > most) return Outcome::kTooLarge;
    }
    if (attempts == kMaxAttempts) return Outcome::kNoTurn;
    ticket.GetInLine(memory->last_shortage());
    on_wait_();
    if (!ticket.AwaitTurn()) return Outcome::kNoTurn;
  }
}

// The turn goes to the first in line that can use it. Queries that hold next to nothing are not
// waited for, however long they take.
bool MemoryTurns::IsTurnOf(const Ticket& ticket) {
  if (turn_ != nullptr) return false;
  const bool is_nearly_free = pool_.MakeRoomFor(pool_.limit() - (pool_.limit() / kSmallShare));
  for (const Waiter& waiter : line_) {
    const bool are_others_done = running_.empty() || *running_.begin() >= waiter.since;
    if ((are_others_done || is_nearly_free) && pool_.MakeRoomFor(waiter.needed_bytes))
      return waiter.ticket == &ticket;
  }
  return false;
}

}  // namespace hostgraph
