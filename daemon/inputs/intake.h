#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/graph/tick_batcher.h"
#include "core/graph/tick_hold.h"
#include "core/sync/guarded.h"
#include "core/sync/mutex.h"
#include "daemon/inputs/copies/deduplicator.h"
#include "daemon/inputs/lateness_advisor.h"
#include "daemon/inputs/source/source.h"

namespace hostgraph {

// Where all sources hand in their packets. It locks once a batch, not once a packet. Thread-safe.
class Intake final : public PacketSink, public RowSink {
 public:
  struct Progress {
    std::optional<Time> clock;
    uint64_t sealed_early = 0;
    ConnectionTracker::Counters connections{};
    size_t open_tick_bytes = 0;
    size_t tracker_bytes = 0;
    size_t copies_bytes = 0;
  };

  Intake(const TickBatcher::Options& options, TickBatcher::Sink sink, SourceTable& sources,
         size_t copies_bytes = MiB(4))
      : sources_(sources),
        resolution_(options.resolution),
        deduplicator_(sources, copies_bytes, options.seed),
        hold_([sink = std::move(sink)](SealedTick tick, bool /*has_waited*/) {
          sink(std::move(tick));
        }),
        batcher_(options, [this](SealedTick tick) { hold_.Push(std::move(tick)); }),
        advisor_(options.lateness) {}

  void Add(std::span<const Packet> packets) override;
  void NoteGap(Gap gap) override;
  Taken AddRows(const std::string& path, uint64_t file, const FileIdentity& identity,
                std::span<const LogRow> rows) override;
  void WithBookmark(const std::string& path, absl::FunctionRef<void(Bookmark&)> use) override;

  // Reads the clock with the lock held, so that it is never behind a packet that came first.
  void FollowClock(const std::function<Time()>& read_clock);

  // Goes on from the last packet of an earlier run.
  void Resume(Time clock);

  // What the sealed ticks pass through. A replay holds them there while it may yet start over.
  TickHold& hold() { return hold_; }

  // Has all that was added so far forgotten, here and behind the sink. If the hold has discarded
  // the ticks, the sink learns nothing of it.
  void StartOver();

  // Seals every open tick.
  void Flush();

  // Returns at once, even while a source waits inside Add.
  Progress progress() const { return progress_.Get(); }

 private:
  void NoteLate(const Packet& late) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Publish() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  SourceTable& sources_;
  Duration resolution_;
  Mutex mutex_;
  Deduplicator deduplicator_ ABSL_GUARDED_BY(mutex_);
  TickHold hold_;
  TickBatcher batcher_ ABSL_GUARDED_BY(mutex_);
  LatenessAdvisor advisor_ ABSL_GUARDED_BY(mutex_);
  std::optional<Time> resumed_clock_ ABSL_GUARDED_BY(mutex_);
  Guarded<Progress> progress_;
};

}  // namespace hostgraph
