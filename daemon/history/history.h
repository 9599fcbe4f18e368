#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>

#include "daemon/history/history_writer.h"
#include "daemon/store/graph_store.h"
#include "daemon/store/tick_queue.h"

namespace hostgraph {

// The history on disk, written by a thread of its own. While the disk fails, ticks go unsaved and
// their time is marked; writing resumes by itself. Thread-safe.
class History {
 public:
  struct Contact {
    TimeRange seen;  // As Ledger::Find gives it.
    Coverage coverage;
  };

  // Loads the store, and from it the window, the summaries, the events and the watches' state.
  static Result<std::unique_ptr<History>> Open(const Settings& settings, const MemoryPlan& plan,
                                               bool live, GraphStore& graph);

  History(const History&) = delete;
  History& operator=(const History&) = delete;
  ~History() { queue_.Close(); }

  // No saved packet is later than this.
  std::optional<Time> resumed_clock() const { return resumed_clock_; }

  // A replay waits for room. Live, a tick that finds none goes unsaved.
  void Push(const SealedTick& tick);

  // Saves all that was pushed. No packet was later than `clock`.
  void Finish(std::optional<Time> clock);

  void KeepFrom(Time time) { writer_.KeepFrom(time); }

  // These throw StorageError.
  std::shared_ptr<const JournalSnapshot> Records() const;
  Contact FindContact(HostPair pair) const;

  Report::HistoryReport MakeReport() const;

 private:
  History(const Settings& settings, HistoryFolder folder, const MemoryPlan& plan, bool live,
          Alerts& alerts);

  void Write();
  void Take(const SealedTick& tick);
  void NoteUnsaved(const SealedTick& tick);
  void NoteSaved();

  // Runs `work` unless the disk is failing, and notes if it fails. Returns whether it was done.
  bool Attempt(absl::FunctionRef<void()> work);

  Duration resolution_;
  Duration contact_retention_;
  bool live_;
  TickQueue queue_;
  std::mutex mutex_;  // For `writer_`, except its methods for any thread.
  HistoryWriter writer_;
  std::optional<Time> resumed_clock_;
  std::string error_;
  SteadyClock::time_point next_recovery_;
  Guarded<TimeRange> unsaved_{kNoTime};  // Not yet told to the writer.
  std::atomic<uint64_t> unsaved_records_ = 0;
  Guarded<Progress> saved_;
  Guarded<Report::HistoryReport> published_;
  std::jthread thread_;
};

}  // namespace hostgraph
