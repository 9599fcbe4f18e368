#pragma once

#include "core/graph/window.h"
#include "core/query/record_source.h"

namespace hostgraph {

class Changes;
class Snapshot;

// How those who raise events follow what is stored. Storage itself knows no kind of event.

// Called with the graph locked for writing: by the graph's thread, or before that by the one that
// restores it.
class WindowObserver {
 public:
  WindowObserver() = default;
  WindowObserver(const WindowObserver&) = delete;
  WindowObserver& operator=(const WindowObserver&) = delete;
  virtual ~WindowObserver() = default;

  // The window has just taken `tick`.
  virtual void OnTick(const Window& window, const SealedTick& tick) = 0;
  // The same for a tick from the journal whose events an earlier run has raised already.
  virtual void OnRepeatedTick(const Window& window, Time tick) = 0;

  // How much of the time before its last examined tick it needs to see again after a restart.
  virtual Duration LookBack() const = 0;

  // The window has to leave it this much of their common memory.
  virtual size_t ReservedBytes() const = 0;
};

// Called by whichever thread writes the history, one call at a time.
class HistoryObserver {
 public:
  HistoryObserver() = default;
  HistoryObserver(const HistoryObserver&) = delete;
  HistoryObserver& operator=(const HistoryObserver&) = delete;
  virtual ~HistoryObserver() = default;

  // Comes first, and once. Throws StorageError.
  virtual void OnOpened(const Snapshot& stored, bool after_crash) = 0;

  // The ledger, whose lock is held, did not know this record's edge. The history's first tick was
  // `history_began`.
  virtual void OnNewEdge(const TimedRecord& record, Time history_began) = 0;

  // Adds what it keeps to the commit that is being made. Returns the time up to which that includes
  // the events of every tick.
  virtual Time OnCommit(Changes& changes) = 0;
};

}  // namespace hostgraph
