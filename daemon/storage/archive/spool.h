#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/sealed_tick.h"
#include "daemon/storage/archive/clickhouse/record_blocks.h"

namespace hostgraph {

// Where records wait for the archive. Take and the Note methods are for the sender's thread, the
// other methods for any.
class Spool {
 public:
  // How far the archive has a stream.
  struct Mark {
    uint64_t generation = 0;
    Time until;
  };

  using MarkFinder = absl::FunctionRef<std::optional<Mark>(uint64_t stream)>;

  struct Batch {
    uint64_t stream = 0;
    std::vector<clickhouse::Row> rows{};
    size_t records = 0;  // Without those that were sent before.
    Mark mark{};         // Once it is sent.
    std::vector<TimeRange> lost{};
    TimeRange expired = kNoTime;  // What the sensor no longer had when it first sent.
    std::optional<Time> began{};  // Nothing was captured for this stream before then.
    bool has_more = false;        // Another batch is ready now.
  };

  // What a sensor did not see, it cannot send. The time before it began is no loss of the fleet's.
  static void AddGaps(const GapList& gaps, Batch& batch) {
    for (const Gap& gap : gaps.list()) {
      if (gap.IsBeforeFirstCapture()) {
        batch.began = gap.range.to;
      } else {
        batch.lost.push_back(gap.range);
      }
    }
  }

  struct Figures {
    uint64_t backlog = 0;
    uint64_t lost = 0;
    size_t memory_bytes = 0;
  };

  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  virtual ~Spool() = default;

  // Offers each tick as it is sealed. A spool that reads them from elsewhere ignores it. A tick
  // that finds no room is lost, unless it `may_wait` and the archive is taking records.
  virtual void Push(const SealedTick& /*tick*/, bool /*may_wait*/) {}
  // From now on, Push does not wait.
  virtual void StopWaiting() {}
  // Whether it should be emptied before the next interval is over.
  virtual bool IsFillingUp() const { return false; }

  // Nothing while there is no news. The caller keeps a batch until it is sent, and it counts as
  // backlog until then. Throws StorageError.
  virtual std::optional<Batch> Take(size_t wanted_rows, MarkFinder find_mark) = 0;
  virtual void NoteBatchSent() = 0;
  virtual void NoteProgress(std::optional<Time> sent_until, bool is_failing) = 0;

  virtual Figures Count() const = 0;
  virtual bool SurvivesRestart() const = 0;
};

}  // namespace hostgraph
