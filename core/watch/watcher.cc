#include "core/watch/watcher.h"

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <chrono>
#include <utility>

#include "core/query/memory_pool.h"
#include "core/watch/match_triage.h"
#include "core/watch/rationed_view.h"
#include "core/watch/step_shares.h"
#include "core/watch/tick_search.h"

namespace hostgraph {
namespace {

constexpr size_t kStepsPerEvent = 16;

// The hosts of which a tick's search left records out.
class CutHosts {
 public:
  void Add(HostId host) {
    if (has_more_ || std::ranges::count(hosts_, host) > 0) return;
    has_more_ = hosts_.size() == hosts_.capacity();
    if (!has_more_) hosts_.push_back(host);
  }

  bool empty() const { return hosts_.empty(); }

  bool AreAllSummed(const Window& window, const MatchTriage& triage) const {
    return !has_more_ && std::ranges::all_of(hosts_, [&](HostId host) {
      return triage.sums().contains(window.hosts()[host]);
    });
  }

 private:
  boost::container::static_vector<HostId, 32> hosts_;
  bool has_more_ = false;
};

// How likely it is that the host at this end is why there are so many matches. A host that the
// pattern names is in all of them, so summing it would hide the most. Next comes a host with very
// many peers, and then one whose traffic has just completed the match.
uint64_t SuspicionOf(const Pattern::End& end, size_t peers, bool has_completed) {
  constexpr uint64_t kAboveAnyPeers = uint64_t{1} << 40;
  const bool has_many_peers = std::cmp_greater_equal(2 * peers, MatchTriage::kMatchesPerHost);
  const uint64_t rank =
      (end.variable.empty() ? 0U : 4U) + (has_many_peers ? 2U : 0U) + (has_completed ? 1U : 0U);
  return (rank * kAboveAnyPeers) + peers;
}

void WithFiringOf(const Pattern& pattern, const MatchTriage::Binding& binding,
                  Watcher::FiringSink use) {
  boost::container::static_vector<Address, Pattern::kMaxEnds> variables;
  for (size_t end = 0; end < pattern.ends.size(); ++end) {
    if (!pattern.ends[end].variable.empty()) variables.push_back(binding.hosts[end]);
  }
  use({.hosts = {variables.data(), variables.size()},
       .times = std::span(binding.times).first(pattern.edges.size())});
}

}  // namespace

Watcher::Watcher(Watch watch, uint64_t seed) : watch_(std::move(watch)), seed_(seed) { Forget(); }
Watcher::Watcher(Watcher&& other) noexcept = default;
Watcher& Watcher::operator=(Watcher&& other) noexcept = default;
Watcher::~Watcher() = default;

void Watcher::Examine(const Window& window, Time tick, const Limits& limits, FiringSink fire,
                      SumSink add_sum) {
  triage_->BeginTick(tick, limits.bindings);
  const size_t records =
      window.records().size() - window.records().CountBefore(tick.time_since_epoch().count());
  if (records == 0) return;
  const uint64_t allowed = EarnSteps(tick, records, limits);

  MemoryPool memory(limits.memory_bytes);
  Budget budget(&memory, [&] {
    return budget.spent() > allowed ? std::optional(Shortfall::kTimeLimit) : std::nullopt;
  });
  CutHosts cut_hosts;
  const auto note_cut = [&](HostId host) { cut_hosts.Add(host); };
  RationedView view(window, budget, *shares_, kStepsPerRecord, note_cut);
  const Pattern& pattern = watch_.pattern;

  const auto judge = [&](const Match& match, const Record& start) {
    MatchTriage::Binding binding{.hosts = {}, .times = match.times};
    for (size_t end = 0; end < pattern.ends.size(); ++end)
      binding.hosts.push_back(view.AddressOf(match.hosts[end]));
    const MatchTriage::Verdict verdict = triage_->Judge(binding, [&](size_t end) {
      const HostId host = match.hosts[end];
      return SuspicionOf(pattern.ends[end], view.PeersOf(host),
                         host == start.src || host == start.dst);
    });
    if (verdict != MatchTriage::Verdict::kFire) return;
    budget.Spend(kStepsPerEvent);
    WithFiringOf(pattern, binding, fire);
  };
  bool is_finished = false;
  try {
    SearchTick(window, view, pattern, tick, judge);
    is_finished = !budget.shortfall();
  } catch (const MemoryPool::Exhausted&) {
    is_finished = false;
  }

  saved_steps_ = allowed - std::min(allowed, budget.spent());
  if (!is_finished || !cut_hosts.AreAllSummed(window, *triage_)) ++counters_.ticks_over_budget;
  counters_.forgotten_bindings += triage_->TakeForgotten();
  ReportSums(/*is_lower_bound=*/!is_finished || !cut_hosts.empty(), add_sum);
}

void Watcher::Forget() {
  triage_ = std::make_unique<MatchTriage>(watch_.pattern.within.value_or(Duration::zero()), seed_);
  shares_ = std::make_unique<StepShares>();
  last_tick_.reset();
}

size_t Watcher::MemoryBytes() const { return triage_->MemoryBytes() + shares_->MemoryBytes(); }

// Returns how many steps this tick may take.
uint64_t Watcher::EarnSteps(Time tick, size_t records, const Limits& limits) {
  const std::chrono::duration<double> elapsed =
      tick - std::exchange(last_tick_, tick).value_or(tick);
  const auto by_time =
      static_cast<uint64_t>(elapsed.count() * static_cast<double>(limits.steps_per_second));
  // One step is for reading the record.
  const uint64_t by_traffic = kStepsPerTick + ((kStepsPerRecord + 1) * records);
  const uint64_t allowed = std::min(saved_steps_ + by_time, kMostStepsSaved) + by_traffic;
  shares_->BeginTick(allowed, by_time + by_traffic,
                     /*reserve=*/std::max(allowed, kMostStepsSaved) / 2);
  return allowed;
}

// Whichever host a search was cut short at, what it missed may have had a summed host in it too.
void Watcher::ReportSums(bool is_lower_bound, SumSink add_sum) {
  for (const auto& entry : triage_->sums()) {
    const MatchTriage::Sum& sum = entry.second;
    if (sum.matches == 0 && !is_lower_bound) continue;
    counters_.summed_matches += sum.matches;
    WithFiringOf(watch_.pattern, sum.example, [&](const Firing& example) {
      add_sum({.host = entry.first,
               .matches = sum.matches,
               .is_lower_bound = is_lower_bound,
               .example = example});
    });
  }
}

}  // namespace hostgraph
