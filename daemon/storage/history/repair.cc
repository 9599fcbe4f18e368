#include "daemon/storage/history/repair.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "core/model/text.h"
#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/folder.h"
#include "daemon/storage/history/ledger.h"
#include "daemon/storage/history/progress_file.h"
#include "daemon/storage/history/salvage.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

using Records = std::vector<TimedRecord>;

// The segments that one merge replaces, and the merged one if there is one, oldest first.
using Generation = std::vector<Segment>;

std::vector<Generation> GroupByGeneration(const std::map<uint64_t, Segment>& found) {
  std::vector<Segment> segments;
  for (const auto& [number, segment] : found) AppendSegment(segments, segment);
  std::vector<Generation> generations;
  for (const Segment& segment : segments) {
    if (generations.empty() || generations.back().back().generation != segment.generation)
      generations.emplace_back();
    generations.back().push_back(segment);
  }
  return generations;
}

// Each edge is stored twice, and never split between blocks. So those that one direction has lost
// can come from the other.
Records ReadSurvivors(const Segment& segment, Cursor& journal, Duration resolution) {
  Records records;
  std::set<HostPair> known;
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    for (const auto& [tick, record] : records) known.insert({.src = record.src, .dst = record.dst});
    RecordSource::Selection all;
    all.direction = direction;
    Budget unlimited;
    segment.Fetch(journal, resolution, all, {}, unlimited, [&](const TimedRecord& timed) {
      if (!known.contains({.src = timed.record.src, .dst = timed.record.dst}))
        records.push_back(timed);
    });
    if (records.size() == segment.record_count) break;
  }
  return records;
}

// Turns salvaged entries into a sound store. Each generation becomes one merged segment, and keeps
// its number, by which the archive knows what it has been sent.
class Rebuilder {
 public:
  Rebuilder(Salvage salvage, Database& database)
      : salvage_(std::move(salvage)),
        database_(database),
        catalog_(salvage_.catalog),
        progress_(salvage_.progress.value_or(Progress())),
        ledger_({.retention = kLongestDuration, .filter_bytes = MiB(32), .seed = RandomSeed()},
                database.TakeSnapshot()) {
    ledger_.BuildFilter();
  }

  // Returns the progress that it has stored.
  std::string Run(RepairReport& report) {
    for (const Generation& generation : GroupByGeneration(salvage_.segments)) {
      if (!HasExpired(generation)) Rebuild(generation);
    }
    Changes changes;
    changes.EraseRange(Table::kJournal, Segment::KeyOf(previous_.number + 1),
                       Segment::KeyOf(UINT64_MAX));
    changes.Erase(Table::kState, KeyOf(KeyKind::kLedgerLag).bytes());
    if (!salvage_.progress && catalog_.segments.empty())
      throw StorageError("nothing in it can be read");
    MarkLostStart();
    MarkLostEnd();
    report.may_lack_contacts = MarkLedger();
    CompleteProgress();
    const std::string progress = progress_.Encode(catalog_);
    changes.Put(Table::kState, Progress::Key(), progress);
    database_.Commit(changes);
    database_.Flush();
    database_.Reclaim(Table::kJournal, Segment::KeyOf(0), Segment::KeyOf(UINT64_MAX));

    report.records = progress_.tally.records;
    report.pairs = progress_.pairs;
    report.held = catalog_.Held();
    report.gaps = gaps_;
    report.damaged_files = salvage_.damaged_files;
    return progress;
  }

 private:
  Duration resolution() const { return catalog_.resolution; }
  void Mark(TimeRange range) { gaps_.Add({.range = range, .reason = Shortfall::kDamaged}); }

  // Neighbouring segments may share a tick, so theirs are part of the gap.
  void MarkBetween(const Segment& before, const Segment& after) {
    Mark(TimeRange{.from = before.range.to - resolution(), .to = before.range.to}.Hull(
        {.from = after.range.from, .to = after.range.from + resolution()}));
  }

  // `first` is the lowest number that `segment` stands for.
  void NoteFound(const Segment& segment, uint64_t first) {
    if (previous_.number == 0) {
      first_number_ = first;
      first_tick_ = segment.range.from;
    } else if (first != previous_.number + 1) {
      MarkBetween(previous_, segment);
    }
    previous_ = segment;
  }

  Records Read(const Generation& generation) {
    const auto stored = database_.TakeSnapshot();
    const auto journal = stored->Open(Table::kJournal);
    const Segment& last = generation.back();
    Records merged = last.is_merged ? ReadSurvivors(last, *journal, resolution()) : Records();
    if (last.is_merged) {
      NoteFound(last, last.generation);
      if (merged.size() == last.record_count) return merged;
    }
    Records small;
    for (const Segment& segment :
         std::span(generation).first(generation.size() - (last.is_merged ? 1 : 0))) {
      const Records part = ReadSurvivors(segment, *journal, resolution());
      small.insert(small.end(), part.begin(), part.end());
      if (last.is_merged) continue;
      NoteFound(segment, segment.number);
      if (part.size() != segment.record_count) Mark(segment.range);
    }
    if (last.is_merged && small.size() != last.record_count) Mark(last.range);
    return small.size() > merged.size() ? small : merged;
  }

  // A segment's description may outlive its blocks, in an old table file.
  bool HasExpired(const Generation& generation) const {
    const auto stored = database_.TakeSnapshot();
    const auto journal = stored->Open(Table::kJournal);
    const bool has_blocks = journal->Seek(Segment::KeyOf(generation.front().number)) &&
                            journal->key() < Segment::KeyOf(generation.back().number + 1);
    return !has_blocks && std::ranges::all_of(generation, [&](const Segment& segment) {
      return catalog_.expired.Covers(segment.range);
    });
  }

  void Rebuild(const Generation& generation) {
    const uint64_t erased_from = previous_.number + 1;
    Records records = Read(generation);
    const Segment& last = generation.back();
    Changes changes;
    changes.EraseRange(Table::kJournal, Segment::KeyOf(erased_from),
                       Segment::KeyOf(last.number + 1));
    if (!records.empty()) {
      std::ranges::stable_sort(records, {}, &TimedRecord::tick);
      catalog_.segments
          .emplace_back(
              Segment{.number = last.number, .is_merged = true, .generation = last.generation})
          .Write(records, resolution(), changes);
      ledger_.Note(records, kEarliestTime, [](const TimedRecord& /*had_its_event*/) {});
    }
    database_.Commit(changes);
    ledger_.Store(database_);
  }

  bool HasEveryRecord() const {
    return progress_.commits > 0 &&
           SegmentTally::Of(catalog_.segments).records == progress_.tally.records;
  }

  Time OldestKept() const {
    return catalog_.expired.empty() ? progress_.began.value_or(kEarliestTime)
                                    : catalog_.expired.to - resolution();
  }

  void MarkLostStart() {
    if (first_number_ > 1 && !HasEveryRecord())
      Mark({.from = OldestKept(), .to = first_tick_ + resolution()});
  }

  void MarkLostEnd() {
    const Time last_tick = previous_.number == 0 ? OldestKept() : previous_.range.to - resolution();
    if (salvage_.is_progress_final) {
      if (progress_.tally.newest_number > previous_.number)
        Mark({.from = last_tick, .to = Floor(progress_.clock, resolution()) + resolution()});
      return;
    }
    // Without a progress file, any sign of loss has to count. An old progress also lacks the gaps
    // that were noted after it.
    const Time end = previous_.number == 0 ? Floor(WallClock(), resolution()) : previous_.range.to;
    if (salvage_.lacks_log || !salvage_.damaged_files.empty() || progress_.saved_until != end) {
      Mark({.from = std::min(last_tick, std::max(progress_.saved_until, OldestKept())),
            .to = std::max(end, progress_.saved_until) + resolution()});
    }
  }

  // The journal has given the ledger its pairs back, but not those from before its oldest tick.
  bool MarkLedger() {
    const bool may_lack_old_pairs =
        !catalog_.expired.empty() && (!salvage_.damaged_files.empty() || progress_.commits == 0 ||
                                      ledger_.counters().pairs < progress_.pairs);
    if (may_lack_old_pairs)
      progress_.NoteLedgerGap({.range = catalog_.expired, .reason = Shortfall::kDamaged});
    for (const Gap& gap : gaps_.list()) progress_.NoteLedgerGap(gap);
    return may_lack_old_pairs || !gaps_.empty();
  }

  void CompleteProgress() {
    catalog_.gaps.Add(gaps_);
    if (const TimeRange held = catalog_.Held(); !held.empty()) {
      progress_.began = std::min(progress_.began.value_or(held.from), held.from);
      if (!salvage_.is_progress_final && held.to > progress_.saved_until) {
        progress_.watched_until = progress_.saved_until = held.to;
        progress_.clock = held.to - Duration(1);
      }
    }
    progress_.stopped_cleanly = false;  // Lost events have had their ids.
    ++progress_.commits;
    progress_.pairs = ledger_.counters().pairs;
    progress_.tally = SegmentTally::Of(catalog_.segments);
  }

  Salvage salvage_;
  Database& database_;
  Catalog catalog_;
  Progress progress_;
  Ledger ledger_;
  GapList gaps_;
  Segment previous_;  // The newest that was found so far.
  uint64_t first_number_ = 0;
  Time first_tick_;
};

Result<Duration> ResolutionOfDamaged(const std::string& folder) {
  const auto format = HistoryFolder::Inspect(folder);
  if (format) return format->resolution;
  const auto file = ProgressFile::ReadIn(folder);
  if (file && file->format_version <= HistoryFolder::kFormatVersion) return file->resolution;
  return tl::unexpected(format.error());
}

Result<RepairReport> RepairInto(const std::string& source, Duration resolution,
                                HistoryFolder& target) try {
  RepairReport report;
  ProgressFile file{.format_version = HistoryFolder::kFormatVersion,
                    .resolution = resolution,
                    .position = {},
                    .progress = {}};
  {
    Database database({.path = HistoryFolder::DatabaseIn(target.path()),
                       .mode = Database::Mode::kCreate,
                       .memory_bytes = MiB(256)});
    file.progress = Rebuilder(Salvage::Collect(source, resolution, database), database).Run(report);
    file.position = database.CurrentPosition();
  }
  return target.Replace(ProgressFile::kName, file.Encode())
      .and_then([&] {
        return target.FinishCopy({.version = file.format_version, .resolution = resolution});
      })
      .map([&] { return report; });
} catch (const StorageError& error) {
  return Fail("{}", error.what());
}

}  // namespace

Result<RepairReport> RepairHistory(const std::string& source, const std::string& target) {
  const auto fail = [&](std::string_view cause) {
    return Fail("cannot repair {} into {}: {}", Printable(source), Printable(target),
                Printable(cause));
  };
  const auto lock = HistoryFolder::LockForReading(source);
  if (!lock) return fail(lock.error());
  const auto resolution = ResolutionOfDamaged(source);
  if (!resolution) return fail(resolution.error());
  auto folder = HistoryFolder::ClaimForCopy(source, target);
  if (!folder) return fail(folder.error());
  auto report = RepairInto(source, *resolution, *folder);
  if (report) return report;
  folder->DiscardCopy();
  return fail(report.error());
}

}  // namespace hostgraph
