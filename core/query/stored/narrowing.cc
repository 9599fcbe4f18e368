#include "core/query/stored/narrowing.h"

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "core/query/stored/fetching_view.h"

namespace hostgraph {

TimeRange NewestShare(const RecordSource& source, TimeRange range, double share,
                      Duration resolution) {
  std::vector<RangePart> parts = source.Divide(range, kSumsOfPairs);
  auto steps_left = static_cast<size_t>(share * static_cast<double>(StepsOf(parts)));
  Time start = parts.empty() ? range.from : parts.back().range.to;
  while (!parts.empty()) {
    const RangePart newest = parts.back();
    parts.pop_back();
    if (newest.steps <= steps_left) {
      steps_left -= newest.steps;
      start = newest.range.from;
    } else if (newest.sum == SumKind::kDay) {
      parts = source.Divide(newest.range, std::array{SumKind::kHour});
    } else {
      // Part of an hour costs more from its records than all of it from its sum.
      if (newest.sum) break;
      const double part = static_cast<double>(steps_left) / static_cast<double>(newest.steps);
      start = newest.range.to -
              std::chrono::duration_cast<Duration>((newest.range.to - newest.range.from) * part);
      break;
    }
  }
  return range.Intersect({.from = Ceil(start, resolution)});
}

void AskWhatFits(const RecordSource& source, TimeRange range, const NarrowingOptions& options,
                 absl::FunctionRef<void(GraphView&, TimeRange)> ask) {
  constexpr double kMargin = 0.6;
  std::optional<double> progress;  // At half time.
  bool has_looked = false;
  const auto is_behind = [&] { return progress && *progress < 0.5; };
  {
    const FetchingView* watched = nullptr;
    Budget budget(options.memory, [&]() -> std::optional<Shortfall> {
      if (const auto reason = options.interruption()) return reason;
      if (!options.is_half_time() || std::exchange(has_looked, true)) return std::nullopt;
      progress = watched->scan_progress();
      return is_behind() ? std::optional(Shortfall::kTimeLimit) : std::nullopt;
    });
    FetchingView view(source, budget, options.confinement);
    watched = &view;
    ask(view, range);
  }
  if (!is_behind()) return;
  Budget budget(options.memory, options.interruption);
  FetchingView view(source, budget, options.confinement);
  ask(view, NewestShare(source, range, kMargin * progress.value_or(0), options.resolution));
}

}  // namespace hostgraph
