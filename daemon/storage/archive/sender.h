#pragma once

#include <atomic>
#include <boost/unordered/unordered_flat_set.hpp>
#include <memory>
#include <thread>

#include "core/names/name_table.h"
#include "core/status/report.h"
#include "daemon/storage/archive/gap_coalescer.h"
#include "daemon/storage/archive/spool.h"
#include "daemon/storage/archive/sums_keeper.h"
#include "daemon/storage/archive/tables.h"
#include "daemon/system/machine.h"
#include "daemon/system/memory_plan.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

class History;

// Sends this sensor's records to the archive, on a thread of its own, and keeps trying while that
// fails. It does not touch the archive before it has a record. Thread-safe.
class ArchiveSender {
 public:
  // Without a `history`, it sends what is pushed. It also sends what changes in `names`, if given.
  ArchiveSender(const Settings& settings, const MemoryPlan& plan, bool live, History* history,
                const NameTable* names = nullptr);
  ArchiveSender(const ArchiveSender&) = delete;
  ArchiveSender& operator=(const ArchiveSender&) = delete;

  // Goes on sending for a few seconds, if anything is left.
  ~ArchiveSender();

  // A replay waits for room while the archive takes records. Nothing else ever waits.
  void Push(const SealedTick& tick);

  // No more ticks will come. What is left goes without waiting for the interval.
  void Finish() { is_finished_ = true; }

  // From now on, Push does not wait.
  void BeginStopping();

  Report::ArchiveReport MakeReport() const;

 private:
  void Run();
  void AwaitNextInterval(Duration duration);
  bool TrySendAll();
  bool SendNext();
  void DropOldDays();
  std::optional<Spool::Mark> FindMark(uint64_t stream);
  void Send(const Spool::Batch& batch);
  void SendNames(const Spool::Batch& batch);
  void TrySendNotes();
  void SendSpans(const Spool::Batch& batch);
  void Connect();
  void Publish();
  ClickHouse::RequestLimits LimitsForRequest();

  ClickHouse server_;
  std::string sensor_;
  bool live_;
  size_t block_rows_;

  std::unique_ptr<Spool> spool_;
  const NameTable* names_;
  SumsKeeper sums_;

  // Only the sending thread uses the members from here to report_.
  std::optional<Spool::Batch> batch_;
  bool is_last_batch_ = false;  // No tick can come after that batch.
  bool is_connected_ = false;
  SteadyClock::time_point next_check_;
  Duration request_timeout_;
  GapCoalescer gaps_;
  Span sent_;  // What this process has sent of its latest stream.
  boost::unordered_flat_set<Address> sent_names_;
  NameTable::ChangeMark sent_notes_{.with_stored = true};
  bool has_notes_table_ = false;
  bool are_notes_failing_ = false;
  SteadyClock::time_point next_notes_attempt_;
  Time retained_at_ = Time::min();
  SteadyClock::time_point next_retention_;
  Duration retention_retry_;
  SteadyClock::time_point next_publishing_;
  Report::ArchiveReport report_;

  Guarded<Report::ArchiveReport> published_;
  std::atomic<bool> is_finished_ = false;
  std::atomic<SteadyClock::time_point> give_up_at_{SteadyClock::time_point::max()};
  StopSignal stop_;
  std::jthread thread_;
};

}  // namespace hostgraph
