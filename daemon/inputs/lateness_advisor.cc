#include "daemon/inputs/lateness_advisor.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestLateness = 24h;  // As the settings allow.

// Few steps, so that the log gets few lines.
Duration RoundUpLateness(Duration needed) {
  constexpr auto kSteps = std::to_array<Duration>(
      {1s, 2s, 5s, 10s, 30s, 75s, 2min, 315s, 10min, 30min, 1h, 2h, 6h, 12h, 24h});
  const auto* step = std::ranges::lower_bound(kSteps, needed);
  if (step != kSteps.end()) return *step;
  Duration days = 48h;
  while (days < needed && days < kLongestDuration) days *= 2;
  return days;
}

}  // namespace

void LatenessAdvisor::Observe(SourceStatus& source, Time time, Time clock) {
  Cause cause = clock - time > lateness_ ? Cause::kTooLate : Cause::kSealedEarly;
  if (time < saved_before_) cause = source.is_file() ? Cause::kAlreadySaved : Cause::kClockBehind;
  const auto [advised, is_first] = advised_.try_emplace({source.id(), cause});
  if (!is_first && clock - time <= advised->second) return;
  const Duration needed = RoundUpLateness(clock - time);
  const Duration before = std::exchange(advised->second, needed);
  if (!is_first && (before == needed || cause == Cause::kSealedEarly)) return;
  if (!is_first) source.Withdraw(Advice(cause, before));
  source.Warn(Advice(cause, needed));
}

std::string LatenessAdvisor::Advice(Cause cause, Duration needed) {
  const std::string lateness = FormatDuration(needed);
  if (cause == Cause::kSealedEarly) {
    return "some traffic was booked on a later tick than its own, which memory had no room to keep "
           "open for all of lateness; raise memory_limit";
  }
  if (cause == Cause::kClockBehind) {
    return fmt::format(
        "some traffic is stamped up to {} before the end of the history, and was booked on a later "
        "tick than its own; no lateness cures that, so check the clock",
        lateness);
  }
  if (cause == Cause::kAlreadySaved) {
    return fmt::format(
        "some traffic belongs to ticks that the history has saved already, and was booked on a "
        "later one; keeping its time would take lateness={} in one run, or a new history.dir",
        lateness);
  }
  if (needed > kLongestLateness) {
    return fmt::format(
        "some traffic came out of order, and was booked on a later tick than its own; keeping its "
        "time would take lateness={}, but the most is {}. Give a capture as a file, which is "
        "sorted, "
        "or set an exporter's clock right",
        lateness, FormatDuration(kLongestLateness));
  }
  return fmt::format(
      "some traffic came late, and was booked on a later tick than its own; lateness={} would keep "
      "its time",
      lateness);
}

}  // namespace hostgraph
