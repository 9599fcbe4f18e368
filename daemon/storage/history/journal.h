#pragma once

#include <atomic>
#include <boost/unordered/unordered_flat_set.hpp>
#include <memory>
#include <vector>

#include "core/sync/guarded.h"
#include "daemon/storage/history/removal_log.h"
#include "daemon/storage/history/segment.h"

namespace hostgraph {

// The stored descriptions of the segments, oldest first.
std::vector<Segment> ListSegments(const Snapshot& stored);

// Works out the segment's generation if its description had none.
void AppendSegment(std::vector<Segment>& segments, Segment segment);

// Enough about a list of segments to tell that one is missing.
struct SegmentTally {
  static SegmentTally Of(const std::vector<Segment>& list);
  friend bool operator==(const SegmentTally&, const SegmentTally&) = default;

  uint64_t segments = 0;
  uint64_t records = 0;
  uint64_t newest_number = 0;
};

// What the journal holds and has lost.
struct Catalog {
  TimeRange Held() const;

  Duration resolution{};
  std::vector<Segment> segments{};  // In the order they were written.
  TimeRange expired = kNoTime;
  GapList gaps{};
  uint64_t stream = 0;           // Tells this store's records from another's, in the archive.
  uint64_t expired_records = 0;  // Since it was opened.
  Time saved_until{};            // As in Progress.
};

// The journal at one moment. Thread-safe.
class JournalSnapshot final : public RecordSource {
 public:
  JournalSnapshot(Catalog catalog, std::shared_ptr<const Snapshot> data)
      : catalog_(std::move(catalog)), data_(std::move(data)) {}

  Coverage Cover(TimeRange asked) const override;
  size_t RecordsAtMost(TimeRange range) const override;
  std::vector<TimeRange> Slices(TimeRange range) const override;
  void Fetch(const Selection& selection, TimeRange range, Budget& budget,
             Visitor visit) const override;
  // It has no sums, so all of a range is one part.
  std::vector<RangePart> Divide(TimeRange range, std::span<const SumKind> kinds) const override;
  std::unique_ptr<PairStream> OpenPairs(const RangePart& part, Budget& budget) const override;

  void ForEachIn(const Segment& segment, TimeRange range, Visitor visit) const;

  // In time order.
  std::vector<TimedRecord> Load(const Segment& segment) const;

  const Catalog& catalog() const { return catalog_; }
  const Snapshot& data() const { return *data_; }

 private:
  Catalog catalog_;
  std::shared_ptr<const Snapshot> data_;
};

// What the journal's writer and other threads tell each other, without the writer's lock.
struct JournalExchange {
  // Throws StorageError while the database is closed.
  std::shared_ptr<const JournalSnapshot> Open() const {
    if (auto current = snapshot.Get()) return current;
    throw StorageError("the database is closed until the disk works again");
  }

  // What was committed last. Null while the database is closed.
  Guarded<std::shared_ptr<const JournalSnapshot>> snapshot;
  // Ticks from this time on outlast history.retention, though not history.max_size.
  std::atomic<Time> keep_from{Time::max()};
};

// Turns ticks into segments. Each save writes the new ticks as a small one, so that they are safe
// at once. When enough have gathered, one large segment replaces those.
class Journal {
 public:
  // Reads the segments' list and the host names. `catalog` has the rest.
  Journal(Catalog catalog, const std::shared_ptr<const Snapshot>& data, size_t segment_records);

  // The records of the segments that are not merged yet, and those that are not saved yet.
  std::span<const TimedRecord> unmerged() const { return unmerged_; }

  // Takes as many of `records` as the segment has room for, and returns how many.
  size_t Append(Time tick, std::span<const TickRecord> records);

  bool is_due_for_merging() const;
  bool HasRoomFor(size_t records) const {
    return !is_due_for_merging() && unmerged_.size() + records <= segment_records_;
  }

  // These change the catalog at once; the caller must store `changes` before it publishes that.
  void Save(Changes& changes);
  void Merge(Changes& changes);
  void NoteGap(const Gap& gap) { catalog_.gaps.Add(gap); }

  struct Expiry {
    uint64_t below_number = 0;  // All segments below it are gone.
    Removal by_age{};
    Removal by_size{};
  };

  // Erases the oldest segments: all that end by `cutoff`, and more until `bytes` are freed. Returns
  // nothing if none went.
  std::optional<Expiry> Expire(Time cutoff, size_t bytes, Changes& changes);

  const Catalog& catalog() const { return catalog_; }

 private:
  void AddSegment(std::span<const TimedRecord> records, bool is_merged, uint64_t generation,
                  Changes& changes);
  void EraseSegments(size_t first, size_t count, Changes& changes);
  size_t UnmergedSegments() const;
  uint64_t OpenGeneration() const;

  Catalog catalog_;
  size_t segment_records_;
  uint64_t next_number_ = 1;
  std::vector<TimedRecord> unmerged_;
  size_t saved_records_ = 0;  // Of `unmerged_`.
  boost::unordered_flat_set<Address> saved_names_;
};

}  // namespace hostgraph
