#pragma once

#include <deque>
#include <functional>
#include <thread>
#include <vector>

#include "core/sync/mutex.h"

namespace hostgraph {

// Threads behind a queue of limited length. Thread-safe.
class WorkerPool {
 public:
  WorkerPool(const char* name, size_t threads, size_t max_waiting);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { Stop(); }

  // False if the queue is full or the pool has stopped.
  bool TrySubmit(std::function<void()> task);

  // Waits for the tasks that run, and discards those that wait.
  void Stop();

 private:
  // Empty once the pool has stopped.
  std::function<void()> AwaitTask();

  size_t max_waiting_;
  Mutex mutex_;
  Condition changed_;
  std::deque<std::function<void()>> waiting_ ABSL_GUARDED_BY(mutex_);
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::jthread> threads_;
};

}  // namespace hostgraph
