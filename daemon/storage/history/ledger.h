#pragma once

#include <atomic>
#include <boost/unordered/unordered_flat_map.hpp>
#include <memory>

#include "core/query/record_source.h"
#include "core/sync/mutex.h"
#include "daemon/storage/history/database.h"
#include "daemon/storage/history/pair_filter.h"
#include "daemon/storage/history/removal_log.h"
#include "daemon/storage/history/stop_check.h"

namespace hostgraph {

// When each directed pair of hosts was first and last seen. The pairs of the journal's unmerged
// records are held in memory and stored with their merge, so that the two always agree.
//
// One thread writes; Find may be called from any. Methods throw StorageError.
class Ledger {
 public:
  struct Options {
    Duration retention{};
    size_t max_pairs = SIZE_MAX;
    size_t filter_bytes = 0;
    uint64_t seed = 0;
  };

  struct Counters {
    std::atomic<uint64_t> lookups = 0;
    std::atomic<uint64_t> filtered_lookups = 0;  // Answered by VEND.
    std::atomic<uint64_t> skipped_records = 0;   // Of new pairs that it had no room for.
    std::atomic<uint64_t> pairs = 0;
  };

  // Reads every stored pair. Throws Interrupted soon after `must_stop` returns true.
  Ledger(const Options& options, const std::shared_ptr<const Snapshot>& stored,
         const StopCheck& must_stop = NeverStop);

  // Joins an entry from a damaged store with what `stored` has of the same pair.
  static void AddSalvaged(std::string_view key, std::string_view value, const Snapshot& stored,
                          Changes& changes);

  // Calls `on_first` for each pair that is new, or that was forgotten by both its tick and `now`.
  void Note(std::span<const TimedRecord> records, Time now,
            absl::FunctionRef<void(const TimedRecord&)> on_first);

  // From the first tick to just after the start of the last. Empty if it was not seen by `now`.
  TimeRange Find(HostPair pair, Time now) const;

  // First Store; then, once those changes are committed, NoteCommitted.
  void Store(Changes& changes) const;
  void NoteCommitted(const std::shared_ptr<const Snapshot>& stored);

  // Goes on looking for pairs past their retention, and erases some. Returns whether it got to the
  // end of the ledger.
  bool EraseExpired(Time now, Database& database, RemovalLog& log);

  // Null while the database is closed.
  void SetSnapshot(std::shared_ptr<const Snapshot> stored);

  const Counters& counters() const { return counters_; }
  size_t MemoryBytes() const;

 private:
  // Two hosts, the lower first, and their traffic both ways.
  struct Entry {
    PerDirection<TimeRange> seen{.out = kNoTime, .in = kNoTime};
    bool is_new = false;  // Neither on disk nor in the filter.
  };

  struct PairHash {
    size_t operator()(HostPair pair) const {
      return hasher(pair.src.high, pair.src.low, pair.dst.high, pair.dst.low, 0);
    }
    Hasher hasher;
  };

  std::optional<Entry> Read(HostPair pair) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  // Looks through a limited number of keys, from where the last call stopped. Widens
  // `last_seen` to when the pairs that it returns were.
  std::vector<HostPair> FindExpired(Time now, TimeRange& last_seen);
  bool IsForgotten(TimeRange seen, Time now) const {
    return seen.empty() || seen.to <= now - options_.retention;
  }

  Options options_;
  mutable SharedMutex mutex_;
  std::shared_ptr<const Snapshot> stored_ ABSL_GUARDED_BY(mutex_);
  mutable Counters counters_;
  PairFilter filter_ ABSL_GUARDED_BY(mutex_);
  boost::unordered_flat_map<HostPair, Entry, PairHash> recent_ ABSL_GUARDED_BY(mutex_);
  std::string sweep_key_;  // Only the writing thread uses it.
};

}  // namespace hostgraph
