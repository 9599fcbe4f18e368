#pragma once

#include <memory>
#include <thread>

#include "config/settings.h"
#include "core/status/report.h"
#include "core/sync/guarded.h"
#include "daemon/storage/sums/sum_folder.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Keeps a history's sums up to date, on a thread of its own that nothing waits for. Thread-safe.
class SumKeeper {
 public:
  // With `settings.is_read_only` it only offers the sums that are there.
  SumKeeper(const Settings::History& settings, size_t memory_bytes, const JournalExchange& journal);
  SumKeeper(const SumKeeper&) = delete;
  SumKeeper& operator=(const SumKeeper&) = delete;
  ~SumKeeper() { stop_.Raise(); }

  // The journal as it is now, with its sums. Throws StorageError.
  std::shared_ptr<const SummedJournal> Open() const;

  void AddTo(Report::HistoryReport& report) const;

 private:
  void Run();
  void MakeNext();
  void Publish(size_t pending);

  const JournalExchange& journal_;
  SumFolder folder_;  // Only the thread uses it.
  Guarded<std::shared_ptr<const StoredSums>> published_;
  Guarded<Report::SumsReport> report_;
  StopSignal stop_;
  std::jthread thread_;
};

}  // namespace hostgraph
