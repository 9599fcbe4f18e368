#include "daemon/storage/history/restore.h"

#include <algorithm>
#include <map>

#include "core/model/text.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

bool WasClockSetBack(const Catalog& catalog, Time since) {
  Time last_tick = Time::min();
  for (const Segment& segment : catalog.segments) {
    if (segment.range.from < last_tick && last_tick >= since) return true;
    last_tick = segment.range.to - catalog.resolution;
  }
  return false;
}

// A summary needs no order within its epoch, so each epoch's records come as one tick.
std::map<Time, SealedTick> LoadByEpoch(const JournalSnapshot& journal, const Segment& segment,
                                       Duration epoch) {
  std::map<Time, SealedTick> epochs;
  uint64_t records = 0;
  journal.ForEachIn(segment, {}, [&](const TimedRecord& timed) {
    epochs[Floor(timed.tick, epoch)].records.push_back(timed.record);
    ++records;
  });
  if (records != segment.record_count) throw StorageError("a segment of the journal lacks records");
  for (auto& [start, tick] : epochs) tick.start = start;
  return epochs;
}

}  // namespace

std::optional<GraphStore::EarlierSummaries> Restore(const JournalSnapshot& journal,
                                                    const Progress& progress,
                                                    const Settings& settings, size_t many_records,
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

  std::optional<GraphStore::EarlierSummaries> earlier;
  if (window_from > summary_from && !WasClockSetBack(catalog, summary_from)) {
    const TimeRange epochs{
        .from = std::max(summary_from, Floor(catalog.Held().from, settings.summary.epoch)),
        .to = Floor(window_from, settings.summary.epoch)};
    if (!epochs.empty() && journal.RecordsAtMost(epochs) > many_records)
      earlier = graph.ExpectEarlier(epochs, newest);
  }
  const Time from = earlier ? earlier->range.to : std::min(window_from, summary_from);

  Time previous = Time::min();
  const auto apply = [&](const SealedTick& tick) {
    if (earlier && tick.start < from) return;
    if (tick.start < std::exchange(previous, tick.start)) {
      graph.Restore({.start = tick.start, .kind = SealedTick::Kind::kRewind},
                    {.window = true, .observer = true});
    }
    graph.Restore(tick, {.window = tick.start >= window_from,
                         .observer = tick.start >= observed_from,
                         .is_repeated = tick.start < progress.watched_until});
  };
  for (const Segment& segment : catalog.segments) {
    if (segment.range.to <= from) continue;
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
  return earlier;
}

void RestoreEarlier(const JournalSnapshot& journal, Duration epoch,
                    GraphStore::EarlierSummaries earlier, GraphStore& graph,
                    const StopCheck& must_stop) {
  for (const Segment& segment : journal.catalog().segments) {
    if (!segment.range.Overlaps(earlier.range)) continue;
    if (must_stop()) return;
    try {
      for (const auto& [start, tick] : LoadByEpoch(journal, segment, epoch)) {
        if (earlier.range.Contains(start)) earlier.summaries.Apply(tick);
      }
    } catch (const StorageError& error) {
      if (earlier.unreadable.empty()) {
        Log(LogLevel::kError,
            "cannot read all of the history, from {} on, so the summaries lack some: {}",
            FormatTime(segment.range.from), Printable(error.what()));
      }
      earlier.unreadable.Add(
          {.range = segment.range.Intersect(earlier.range), .reason = Shortfall::kDamaged});
    }
  }
  graph.AddEarlier(std::move(earlier));
}

}  // namespace hostgraph
