#include "core/watch/step_shares.h"

#include <algorithm>

namespace hostgraph {
namespace {

constexpr uint64_t kSharesPerWatch = 4;
constexpr size_t kMostDebtors = 400;

}  // namespace

void StepShares::BeginTick(uint64_t allowed, uint64_t earned, uint64_t reserve) {
  allowed_ = allowed;
  spare_ = allowed - std::min(allowed, reserve);
  share_ = allowed / kSharesPerWatch;
  for (auto& [host, debt] : debts_) debt = std::min(debt, share_);
  const uint64_t repayment = RepaymentOfEach(earned);
  for (auto& [host, debt] : debts_) debt -= std::min(debt, repayment);
  erase_if(debts_, [](const auto& entry) { return entry.second == 0; });
}

// A share shrinks with the square of what is left of the tick's steps. Then k hosts that each take
// all they may leave about 2/k of them, where a fixed fraction would leave next to nothing.
uint64_t StepShares::OwnStepsOf(HostId host, uint64_t spent) const {
  if (spent >= allowed_) return 0;
  const auto left = static_cast<double>(allowed_ - spent);
  const uint64_t share =
      std::min(share_, static_cast<uint64_t>(left * left / (2 * static_cast<double>(allowed_))));
  const auto entry = debts_.find(host);
  return share - std::min(share, entry == debts_.end() ? 0 : entry->second);
}

void StepShares::Charge(HostId host, uint64_t steps) {
  if (debts_.size() >= kMostDebtors) ForgiveSmallDebts();
  uint64_t& debt = debts_[host];
  debt = std::min(debt + steps, share_);
}

size_t StepShares::MemoryBytes() const {
  return debts_.bucket_count() * (sizeof(decltype(debts_)::value_type) + 1);
}

// All hosts together earn back no more than half of what the watch has earned.
uint64_t StepShares::RepaymentOfEach(uint64_t earned) const {
  for (uint64_t each = earned / kSharesPerWatch;; each = each * 3 / 4) {
    uint64_t total = 0;
    for (const auto& [host, debt] : debts_) total += std::min(debt, each);
    if (total <= earned / 2) return each;
  }
}

// At least half of all debts are no more than twice the mean.
void StepShares::ForgiveSmallDebts() {
  uint64_t total = 0;
  for (const auto& [host, debt] : debts_) total += debt;
  const uint64_t small = 2 * total / debts_.size();
  erase_if(debts_, [&](const auto& entry) { return entry.second <= small; });
}

}  // namespace hostgraph
