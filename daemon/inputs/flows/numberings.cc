#include "daemon/inputs/flows/numberings.h"

#include <algorithm>

namespace hostgraph {
namespace {

using Numbered = Numberings::Datagram;

constexpr uint32_t kLargestGap = 1U << 24;
constexpr uint32_t kNearDatagrams = 256;
constexpr uint32_t kMostStragglers = 3;
constexpr int64_t kMostLostEachSecond = 10'000;  // Datagrams.

bool FollowsExactly(const Numbered& before, const Numbered& after) {
  // Some exporters count a datagram's records before they number it.
  const uint32_t step = after.sequence - before.sequence;
  return step == before.units || step == after.units;
}

// The units between two datagrams. Over kLargestGap if `after` is not ahead.
uint32_t UnitsBetween(const Numbered& before, const Numbered& after) {
  const uint32_t step = after.sequence - before.sequence;
  if (step > kLargestGap) return UINT32_MAX;
  // Some exporters count only some of their records.
  if (FollowsExactly(before, after) || step <= before.units.value_or(step)) return 0;
  return step - before.units.value_or(0);
}

bool HasRestarted(const Numbered& before, const Numbered& after) {
  constexpr int32_t kLeastSetBack = 10'000;  // Milliseconds.
  return before.uptime && after.uptime &&
         static_cast<int32_t>(*before.uptime - *after.uptime) > kLeastSetBack;
}

}  // namespace

Numberings::Loss Numberings::Add(const Datagram& datagram) {
  Loss loss;
  if (!Extend(datagram)) {
    if (runs_.size() == kMaxRuns) {
      const auto oldest = std::ranges::find_if(runs_, &Run::may_follow_gap);
      if (oldest != runs_.end()) SettleGapBefore(oldest, Time::max(), loss);
    }
    if (runs_.size() == kMaxRuns) runs_.erase(runs_.begin());
    Begin(datagram);
  }
  CloseFilledGaps();
  return loss;
}

Numberings::Loss Numberings::Settle(Time now) {
  Loss loss;
  for (auto run = runs_.begin(); run != runs_.end();) {
    const bool was_settled = run->may_follow_gap && SettleGapBefore(run, now, loss);
    run = was_settled ? runs_.begin() : run + 1;
  }
  return loss;
}

bool Numberings::has_open_gaps() const { return std::ranges::any_of(runs_, &Run::may_follow_gap); }

bool Numberings::Extend(const Datagram& datagram) {
  auto run = std::find_if(runs_.rbegin(), runs_.rend(),
                          [&](const Run& one) { return FollowsExactly(one.last, datagram); });
  if (run == runs_.rend()) {
    run = std::find_if(runs_.rbegin(), runs_.rend(),
                       [&](const Run& one) { return UnitsBetween(one.last, datagram) == 0; });
  }
  if (run == runs_.rend()) return false;
  run->last = datagram;
  ++run->since_newest_run;
  std::rotate(runs_.rbegin(), run, run + 1);
  return true;
}

void Numberings::Begin(const Datagram& datagram) {
  const bool is_repeat = std::ranges::any_of(runs_, [&](const Run& run) {
    const uint32_t behind = run.last.sequence - datagram.sequence;
    return IsNear(behind) && behind <= run.last.sequence - run.first.sequence &&
           datagram.received - run.last.received <= kWaitForStragglers;
  });
  for (Run& run : runs_) run.since_newest_run = 0;
  const bool may_follow_gap = !is_repeat && RunBelow(datagram) != runs_.end();
  runs_.push_back({.first = datagram, .last = datagram, .may_follow_gap = may_follow_gap});
}

// Only the run that was heard last has changed.
void Numberings::CloseFilledGaps() {
  const auto above = std::find_if(runs_.begin(), runs_.end() - 1, [&](const Run& run) {
    return run.may_follow_gap && FollowsExactly(runs_.back().last, run.first);
  });
  if (above != runs_.end() - 1) Join(runs_.end() - 1, above);
}

Numberings::Runs::iterator Numberings::RunBelow(const Datagram& datagram) {
  auto nearest = runs_.end();
  uint32_t least = kLargestGap;
  for (auto run = runs_.begin(); run != runs_.end(); ++run) {
    const uint32_t between = UnitsBetween(run->last, datagram);
    if (&run->first == &datagram || between > least) continue;
    nearest = run;
    least = between;
  }
  return nearest;
}

bool Numberings::IsNear(uint32_t units) const {
  return units <= kNearDatagrams * units_per_datagram_;
}

bool Numberings::SettleGapBefore(Runs::iterator run, Time now, Loss& loss) {
  const auto below = RunBelow(run->first);
  if (below == runs_.end() || HasRestarted(below->last, run->first)) {
    run->may_follow_gap = false;
    return true;
  }
  const uint32_t missing = UnitsBetween(below->last, run->first);
  const Time began = run->first.received;
  const Time heard = below->last.received;
  const bool went_on = heard > began + kWaitForStragglers ||
                       below->since_newest_run > (IsNear(missing) ? kMostStragglers : 0);
  const int64_t seconds = 1 + (std::chrono::abs(began - heard) / std::chrono::seconds(1));
  if (went_on || missing / units_per_datagram_ > seconds * kMostLostEachSecond) {
    has_several_ = has_several_ || went_on;
    run->may_follow_gap = false;
    return true;
  }
  const bool is_plain = IsNear(missing) && !has_several_;
  if (now < began + (is_plain ? kWaitForStragglers : kWaitForOtherNumbering)) return false;
  loss.units += missing;
  if (missing > 0) {
    loss.first_sent = std::min({loss.first_sent, heard, began});
    loss.last_sent = std::max({loss.last_sent, heard, began});
  }
  Join(below, run);
  return true;
}

void Numberings::Join(Runs::iterator below, Runs::iterator run) {
  run->first = below->first;
  run->may_follow_gap = below->may_follow_gap;
  runs_.erase(below);
}

}  // namespace hostgraph
