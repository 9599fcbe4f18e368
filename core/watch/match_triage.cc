#include "core/watch/match_triage.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace hostgraph {
namespace {

constexpr Duration kTimeForAllMatches = MatchTriage::kMatchesPerHost * MatchTriage::kTimePerMatch;
constexpr Duration kHeavyUse = 32 * MatchTriage::kTimePerMatch;
constexpr Duration kTimePerNewcomer = MatchTriage::kCalmTime / MatchTriage::kNewcomersPerEnd;

}  // namespace

MatchTriage::MatchTriage(Duration within, uint64_t seed)
    : within_(within),
      hasher_(seed),
      fired_(within),
      surplus_(within),
      uses_(std::max(within, kTimeForAllMatches)),
      heavy_uses_(std::max(within, kTimeForAllMatches)) {}

void MatchTriage::BeginTick(Time tick, size_t bindings) {
  tick_ = tick;
  fired_.BeginTick(tick, bindings);
  surplus_.BeginTick(tick, bindings / 4);
  const size_t uses = std::max(bindings / 32, 4 * Pattern::kMaxEnds);
  uses_.BeginTick(tick, uses);
  heavy_uses_.BeginTick(tick, uses);
  // A host adds at most an eighth of the main table within one `within`.
  table_time_per_binding_ = within_ / static_cast<int64_t>((bindings / 16) + 1);
  most_sums_ = std::clamp<size_t>(bindings / 256, 4, 256);

  for (auto entry = sums_.begin(); entry != sums_.end();) {
    entry->second.matches = 0;
    if (entry->second.ends_at > tick) {
      ++entry;
      continue;
    }
    SetUseOf(entry->first, {.table_paid_at = UseOf(entry->first).table_paid_at});
    entry = sums_.erase(entry);
  }
}

MatchTriage::Verdict MatchTriage::Judge(const Binding& match, Suspicion suspicion) {
  uint64_t key = 0;
  for (const Address host : match.hosts) key = hasher_(KeyOf(host), key);
  if (fired_.Renew(key) || surplus_.Renew(key)) return Verdict::kRepeat;

  SumEntry* entry = FindSum(match);
  if (entry == nullptr) entry = StartSumIfDue(match, suspicion);
  if (entry != nullptr) {
    Sum& sum = entry->second;
    sum.ends_at = std::min(sum.ends_at + kTimePerMatch, tick_ + kCalmTime);
    if (!NoteNewcomers(match, *entry)) {
      if (sum.matches++ == 0) sum.example = match;
      surplus_.Put(key, {});
      return Verdict::kSummed;
    }
  }
  NoteFired(match, key);
  return Verdict::kFire;
}

size_t MatchTriage::MemoryBytes() const {
  constexpr size_t kNodeBytes = sizeof(SumEntry) + 48;
  return fired_.MemoryBytes() + surplus_.MemoryBytes() + uses_.MemoryBytes() +
         heavy_uses_.MemoryBytes() + (sums_.size() * kNodeBytes);
}

// Its times are no earlier than this tick.
MatchTriage::HostUse MatchTriage::UseOf(Address host) const {
  const uint64_t key = KeyOf(host);
  const HostUse* known = heavy_uses_.Find(key);
  if (known == nullptr) known = uses_.Find(key);
  const HostUse use = known == nullptr ? HostUse{} : *known;
  return {.matches_paid_at = std::max(use.matches_paid_at, tick_),
          .table_paid_at = std::max(use.table_paid_at, tick_)};
}

void MatchTriage::SetUseOf(Address host, HostUse use) {
  const uint64_t key = KeyOf(host);
  const bool is_heavy = use.matches_paid_at > tick_ + kHeavyUse || heavy_uses_.Find(key) != nullptr;
  (is_heavy ? heavy_uses_ : uses_).Put(key, use);
}

MatchTriage::SumEntry* MatchTriage::FindSum(const Binding& match) {
  for (const Address host : match.hosts) {
    if (const auto entry = sums_.find(host); entry != sums_.end()) return &*entry;
  }
  return nullptr;
}

// Whoever logged in to a sweeping host is in as many matches as that host, and may run out a little
// sooner. So any host that has used half of its allowance may be the one to sum.
MatchTriage::SumEntry* MatchTriage::StartSumIfDue(const Binding& match, Suspicion suspicion) {
  bool is_due = false;
  std::optional<std::pair<uint64_t, Address>> suspect;
  for (size_t end = 0; end < match.hosts.size(); ++end) {
    const Duration used = UseOf(match.hosts[end]).matches_paid_at - tick_;
    if (used < kTimeForAllMatches / 2) continue;
    is_due = is_due || used + kTimePerMatch > kTimeForAllMatches;
    const std::pair candidate(suspicion(end), match.hosts[end]);
    if (!suspect || candidate > *suspect) suspect = candidate;
  }
  if (!is_due || sums_.size() >= most_sums_) return nullptr;
  Sum sum{.example = match, .ends_at = tick_ + kCalmTime};
  // In its first tick all hosts are new to a sum, which makes none of them news.
  sum.newcomers_paid_at.fill(tick_ + kCalmTime);
  return &*sums_.emplace(suspect->second, sum).first;
}

// Returns whether the match has a host that is new to the sum, at an end where that is rare. The
// end that is being swept has new hosts all the time, and so stays shut.
bool MatchTriage::NoteNewcomers(const Binding& match, SumEntry& entry) {
  bool is_news = false;
  for (size_t end = 0; end < match.hosts.size(); ++end) {
    if (match.hosts[end] == entry.first) continue;
    const uint64_t key = hasher_(KeyOf(entry.first) + end, ~KeyOf(match.hosts[end]));
    if (surplus_.Renew(key)) continue;
    surplus_.Put(key, {});
    Time& paid_at = entry.second.newcomers_paid_at[end];
    const Time with_this = std::max(paid_at, tick_) + kTimePerNewcomer;
    is_news = is_news || with_this <= tick_ + kCalmTime;
    paid_at = std::min(with_this, tick_ + kCalmTime);
  }
  return is_news;
}

void MatchTriage::NoteFired(const Binding& match, uint64_t key) {
  bool is_surplus = false;
  for (const Address host : match.hosts) {
    HostUse use = UseOf(host);
    use.matches_paid_at = std::min(use.matches_paid_at + kTimePerMatch, tick_ + kTimeForAllMatches);
    if (use.table_paid_at > tick_ + within_) {
      is_surplus = true;
    } else {
      use.table_paid_at += table_time_per_binding_;
    }
    SetUseOf(host, use);
  }
  if (is_surplus) {
    surplus_.Put(key, {.has_fired = true});
  } else {
    fired_.Put(key, {});
  }
}

}  // namespace hostgraph
