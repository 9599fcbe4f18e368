#include "core/watch/watcher.h"

#include <algorithm>
#include <boost/container/static_vector.hpp>

#include "core/query/memory_pool.h"
#include "core/query/window_view.h"

namespace hostgraph {
namespace {

constexpr size_t kStepsPerEvent = 16;

// A record from which to look for matches, as this edge of the pattern.
struct Start {
  Record record;
  size_t edge;
  bool must_witness;
};

using Starts = boost::container::static_vector<Start, 32>;

// The other edges will be looked for along the lists of these hosts.
void PrefetchLists(const Dolha& dolha, const Pattern& pattern, const Starts& starts) {
  const auto for_each_list = [&](auto prefetch) {
    for (const Start& start : starts) {
      const Pattern::Edge& own = pattern.edges[start.edge];
      for (const Pattern::Edge& other : pattern.edges) {
        if (&other == &own) continue;
        for (const auto& [end, host] :
             {std::pair(own.src, start.record.src), std::pair(own.dst, start.record.dst)}) {
          if (other.src == end) prefetch(dolha.vertex(host).out.records);
          if (other.dst == end) prefetch(dolha.vertex(host).in.records);
        }
      }
    }
  };
  for_each_list([](const Dolha::Ends& list) { Prefetch(&list); });
  for_each_list([&](const Dolha::Ends& list) {
    if (list.length == 0) return;
    dolha.PrefetchRecord(list.oldest);
    dolha.PrefetchRecord(list.newest);
  });
}

}  // namespace

Watcher::Watcher(Watch watch, uint64_t seed)
    : watch_(std::move(watch)),
      within_(watch_.pattern.within.value_or(Duration::zero())),
      hasher_(seed) {}

void Watcher::Examine(const Window& window, Time tick, const Limits& limits, FiringSink fire) {
  if (recent_since_ < tick - within_) StartGeneration(tick);
  const size_t records =
      window.records().size() - window.records().CountBefore(tick.time_since_epoch().count());
  if (records == 0) return;
  const std::chrono::duration<double> elapsed =
      tick - std::exchange(last_tick_, tick).value_or(tick);
  const double earned = elapsed.count() * static_cast<double>(limits.steps_per_second);
  const uint64_t allowed = std::min(saved_steps_ + static_cast<uint64_t>(earned), kMostStepsSaved) +
                           kStepsPerTick +
                           ((kStepsPerRecord + 1) * records);  // One is for reading the record.

  MemoryPool memory(limits.memory_bytes);
  Budget budget(&memory, [&] {
    return budget.spent() > allowed ? std::optional(Shortfall::kTimeLimit) : std::nullopt;
  });
  WindowView view(window, budget);
  const Pattern& pattern = watch_.pattern;

  try {
    Search(window, view, tick, [&](const Match& match) {
      uint64_t binding = 0;
      boost::container::static_vector<Address, Pattern::kMaxEnds> variables;
      for (size_t end = 0; end < pattern.ends.size(); ++end) {
        const Address address = view.AddressOf(match.hosts[end]);
        binding = hasher_(hasher_(address.high, address.low), binding);
        if (!pattern.ends[end].variable.empty()) variables.push_back(address);
      }
      if (!NoteMatch(binding, tick, limits.bindings)) return;
      budget.Spend(kStepsPerEvent);
      fire({.hosts = {variables.data(), variables.size()},
            .times = std::span(match.times).first(pattern.edges.size())});
    });
    if (budget.shortfall()) ++counters_.ticks_over_budget;
  } catch (const MemoryPool::Exhausted&) {
    ++counters_.ticks_over_budget;
  }
  saved_steps_ = allowed - std::min(allowed, budget.spent());
}

void Watcher::Forget() {
  recent_ = {};
  older_ = {};
  recent_since_ = Time::min();
  last_tick_.reset();
}

size_t Watcher::MemoryBytes() const {
  return (recent_.bucket_count() + older_.bucket_count()) * (sizeof(LastMatches::value_type) + 1);
}

// A tick completes a match if it holds the latest witness, which in an ordered pattern is the last
// edge's, or if it lifts an edge over its min_bytes.
void Watcher::Search(const Window& window, GraphView& view, Time tick,
                     Matcher::Visitor visit) const {
  const Pattern& pattern = watch_.pattern;
  Matcher matcher(view, pattern, {.range = {.from = tick - within_}}, /*extract_memory=*/nullptr);
  std::vector<std::pair<size_t, bool>> edges;
  for (size_t edge = 0; edge < pattern.edges.size(); ++edge) {
    const bool may_be_latest = !pattern.ordered || edge + 1 == pattern.edges.size();
    if (may_be_latest || pattern.edges[edge].min_bytes > 0) edges.emplace_back(edge, may_be_latest);
  }
  Filter newest{.range = {.from = tick}};
  if (edges.size() == 1) newest.labels = pattern.edges.back().labels;

  // Starts are taken a few at a time, so that their cache misses overlap.
  Starts starts;
  const auto follow_starts = [&] {
    const auto refused = std::ranges::remove_if(
        starts, [&](const Start& start) { return !matcher.Accepts(start.edge, start.record); });
    starts.erase(refused.begin(), refused.end());
    PrefetchLists(window.records(), pattern, starts);
    for (const auto& [record, edge, must_witness] : starts)
      matcher.FindThrough(edge, record, must_witness, visit);
    starts.clear();
  };
  view.ForEachRecord({}, newest, Order::kAny, [&](const Record& record) {
    for (const auto& [edge, must_witness] : edges) {
      const Pattern::Edge& wanted = pattern.edges[edge];
      if (!wanted.labels.Matches(record.label)) continue;
      if (pattern.ends[wanted.src].confined_to) window.hosts().PrefetchAddressOf(record.src);
      if (pattern.ends[wanted.dst].confined_to) window.hosts().PrefetchAddressOf(record.dst);
      starts.push_back({.record = record, .edge = edge, .must_witness = must_witness});
      if (starts.size() == Starts::static_capacity) follow_starts();
    }
    return true;
  });
  follow_starts();
}

// Returns whether the binding fires: only if it has gone `within` without a match.
bool Watcher::NoteMatch(uint64_t binding, Time tick, size_t most_bindings) {
  Time last = Time::min();
  if (const auto known = recent_.find(binding); known != recent_.end()) {
    last = known->second;
  } else if (const auto old = older_.find(binding); old != older_.end()) {
    last = old->second;
    older_.erase(old);
  }
  recent_[binding] = tick;
  if (2 * recent_.size() >= most_bindings) StartGeneration(tick);
  return last < tick - within_;
}

void Watcher::StartGeneration(Time tick) {
  counters_.forgotten_bindings += std::ranges::count_if(
      older_, [&](const auto& entry) { return entry.second >= tick - within_; });
  older_ = std::exchange(recent_, {});
  recent_since_ = tick;
}

}  // namespace hostgraph
