#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/query/memory_pool.h"
#include "daemon/storage/history/stop_check.h"
#include "daemon/storage/sums/summed_journal.h"

namespace hostgraph {

// The sums in a history's folder, and the rules for which there are. They are made only from what
// the journal has committed, and the journal never depends on them. For one thread at a time.
class SumFolder {
 public:
  struct Options {
    std::string history;          // Its folder.
    size_t max_bytes = SIZE_MAX;  // Of the whole history.
    size_t memory_bytes = SIZE_MAX;
    double least_records = 1000;  // A period with fewer is as quickly read from the journal.
  };

  // Changes nothing on the disk. The journal has every tick before `saved_until`.
  SumFolder(Options options, Time saved_until);

  // Removes the sums that no longer agree with the journal, or that take too much room. Returns
  // those that are due, in the order in which to make them. Throws StorageError.
  std::vector<SumKey> Review(const Catalog& catalog);

  // Does nothing if the sum is no longer due, or once `must_stop`. Throws StorageError.
  void Make(SumKey key, const std::shared_ptr<const JournalSnapshot>& journal,
            const StopCheck& must_stop);

  const StoredSums& sums() const { return sums_; }
  size_t DiskBytes() const;
  size_t CountLeftOut() const;                           // For lack of room or memory.
  size_t MemoryBytes() const { return memory_.used(); }  // For any thread.
  uint64_t damaged_sums() const { return damaged_sums_; }

 private:
  bool IsDue(SumKey key, const PeriodState& state, const Catalog& catalog, TimeRange held) const;
  size_t RoomFor(SumKey key) const;
  size_t DatabaseBytes() const;
  void KeepToHalfTheStore(const std::map<SumKey, PeriodState>& periods);

  Options options_;
  std::string path_;
  Time first_saved_until_;
  MemoryPool memory_;
  StoredSums sums_;
  std::vector<std::shared_ptr<const StoredSum>> leftovers_;  // Older ones for the same periods.
  std::map<SumKey, uint64_t> too_large_;  // With their fingerprints. The next run tries again.
  uint64_t damaged_sums_ = 0;
};

}  // namespace hostgraph
