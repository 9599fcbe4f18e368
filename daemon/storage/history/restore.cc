#include "daemon/storage/history/restore.h"

#include <algorithm>

namespace hostgraph {

void Restore(const JournalSnapshot& journal, const Progress& progress, const Settings& settings,
             GraphStore& graph, const StopCheck& must_stop) {
  const Time newest = Floor(progress.clock, settings.resolution);
  const Time observed_from = std::min(newest, progress.watched_until) - graph.ObserverLookBack();
  const Time window_from =
      settings.window ? std::min(newest - *settings.window, observed_from) : Time::min();
  const Time summary_from =
      Floor(newest, settings.summary.epoch) -
      (static_cast<int64_t>(settings.summary.keep - 1) * settings.summary.epoch);

  // A tier lacks what the journal has lost, and what is too old to be restored into it.
  const Catalog& catalog = journal.catalog();
  const TimeRange ever = catalog.Held().Hull(catalog.expired);
  const GraphStore::MissingTime missing{
      .window = catalog.expired.Hull(ever.Intersect({.to = window_from})),
      .summaries = catalog.expired.Hull(ever.Intersect({.to = summary_from})),
      .gaps = catalog.gaps};
  graph.NoteMissing(missing);

  Time previous = Time::min();
  const auto apply = [&](const SealedTick& tick) {
    if (tick.start < std::exchange(previous, tick.start)) {
      graph.Restore({.start = tick.start, .kind = SealedTick::Kind::kRewind},
                    {.window = true, .observer = true});
    }
    graph.Restore(tick, {.window = tick.start >= window_from,
                         .observer = tick.start >= observed_from,
                         .is_repeated = tick.start < progress.watched_until});
  };
  for (const Segment& segment : catalog.segments) {
    if (segment.range.to <= std::min(window_from, summary_from)) continue;
    ContinueLoading(must_stop);
    SealedTick tick{.start = segment.range.from};
    for (const auto& [start, record] : journal.Load(segment)) {
      if (start != tick.start) {
        apply(tick);
        tick.start = start;
        tick.records.clear();
      }
      tick.records.push_back(record);
    }
    apply(tick);
  }
  if (newest != previous) apply({.start = newest});
}

}  // namespace hostgraph
