#include "core/watch/step_shares.h"

#include <algorithm>

namespace hostgraph {
namespace {

constexpr uint64_t kSharesPerWatch = 4;
constexpr size_t kMostDebtors = 400;

}  // namespace

void StepShares::BeginTick(uint64_t allowed, uint64_t earned, uint64_t reserve) {
  spare_ = allowed - std::min(allowed, reserve);
  share_ = allowed / kSharesPerWatch;
  for (auto& [host, debt] : debts_) {
    debt = std::min(debt, share_);
    debt -= std::min(debt, earned / kSharesPerWatch);
  }
  erase_if(debts_, [](const auto& entry) { return entry.second == 0; });
}

uint64_t StepShares::OwnStepsOf(HostId host) const {
  const auto entry = debts_.find(host);
  return share_ - (entry == debts_.end() ? 0 : entry->second);
}

void StepShares::Charge(HostId host, uint64_t steps) {
  if (debts_.size() >= kMostDebtors) ForgiveSmallDebts();
  uint64_t& debt = debts_[host];
  debt = std::min(debt + steps, share_);
}

size_t StepShares::MemoryBytes() const {
  return debts_.bucket_count() * (sizeof(decltype(debts_)::value_type) + 1);
}

// At least half of all debts are no more than twice the mean.
void StepShares::ForgiveSmallDebts() {
  uint64_t total = 0;
  for (const auto& [host, debt] : debts_) total += debt;
  const uint64_t small = 2 * total / debts_.size();
  erase_if(debts_, [&](const auto& entry) { return entry.second <= small; });
}

}  // namespace hostgraph
