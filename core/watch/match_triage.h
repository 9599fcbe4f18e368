#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <boost/container/static_vector.hpp>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>

#include "core/model/pattern.h"
#include "core/query/match/witness.h"
#include "core/structures/hash.h"
#include "core/watch/recent_table.h"

namespace hostgraph {

// Decides what becomes of each match of one watch: nothing if it was reported lately, an event of
// its own, or a part in the sum of a host that is in too many. docs/patterns.md has the rule.
class MatchTriage {
 public:
  // A host may be in this many new matches at once, and earns one more in each kTimePerMatch.
  static constexpr int64_t kMatchesPerHost = 1000;
  static constexpr Duration kTimePerMatch = std::chrono::milliseconds(600);
  // Its sum ends at most this long after it has slowed to that pace.
  static constexpr Duration kCalmTime = std::chrono::minutes(1);
  // Meanwhile, so many hosts that are new to the sum get an event in each kCalmTime, at each end.
  static constexpr int64_t kNewcomersPerEnd = 10;

  enum class Verdict : uint8_t { kRepeat, kFire, kSummed };

  struct Binding {
    boost::container::static_vector<Address, Pattern::kMaxEnds> hosts;  // One for each end.
    Witness times{};
  };

  struct Sum {
    Binding example;       // The first of the newest tick that had any.
    uint64_t matches = 0;  // In this tick.
    Time ends_at;
    std::array<Time, Pattern::kMaxEnds> newcomers_paid_at{};
  };

  // Several hosts of a match may be in too many. The end with the highest number is summed.
  using Suspicion = absl::FunctionRef<uint64_t(size_t end)>;

  MatchTriage(Duration within, uint64_t seed);

  // `bindings` may be remembered in the main table. The others take half as much memory together.
  void BeginTick(Time tick, size_t bindings);
  Verdict Judge(const Binding& match, Suspicion suspicion);

  const std::map<Address, Sum>& sums() const { return sums_; }

  // How many bindings that have fired were forgotten early since the last call.
  uint64_t TakeForgotten() { return fired_.TakeForgotten() + surplus_.TakeForgotten(); }
  size_t MemoryBytes() const;

 private:
  struct Fired {
    static constexpr bool has_fired = true;  // NOLINT(readability-identifier-naming): as a field.
    Time last{};
  };

  struct Surplus {
    Time last{};
    bool has_fired = false;
  };

  // A host has two allowances: of new matches, and of places in `fired_`. Each is kept as the time
  // at which all that was used of it is earned back.
  struct HostUse {
    static constexpr bool has_fired = false;  // NOLINT(readability-identifier-naming): as a field.
    Time last{};
    Time matches_paid_at = Time::min();
    Time table_paid_at = Time::min();
  };

  using SumEntry = std::map<Address, Sum>::value_type;

  uint64_t KeyOf(Address host) const { return hasher_(host.high, host.low); }
  HostUse UseOf(Address host) const;
  void SetUseOf(Address host, HostUse use);
  SumEntry* FindSum(const Binding& match);
  SumEntry* StartSumIfDue(const Binding& match, Suspicion suspicion);
  bool NoteNewcomers(const Binding& match, SumEntry& entry);
  void NoteFired(const Binding& match, uint64_t key);

  Duration within_;
  Hasher hasher_;
  Time tick_;
  Duration table_time_per_binding_{};
  size_t most_sums_ = 0;
  RecentTable<Fired> fired_;
  // What busy hosts bring, apart from `fired_` so that it pushes out nothing of other hosts.
  RecentTable<Surplus> surplus_;
  RecentTable<HostUse> uses_;
  // Those of hosts with many matches, apart so that a crowd of other hosts does not push them out.
  RecentTable<HostUse> heavy_uses_;
  std::map<Address, Sum> sums_;
};

}  // namespace hostgraph
