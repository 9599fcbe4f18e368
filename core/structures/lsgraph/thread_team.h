#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <cstdint>
#include <exception>
#include <thread>
#include <vector>

#include "core/sync/mutex.h"

namespace hostgraph {

// Threads that share out numbered tasks. It has one user at a time, who is thread 0.
class ThreadTeam {
 public:
  using Work = absl::FunctionRef<void(size_t task, size_t thread)>;

  // Starts `threads` - 1 threads, which sleep while there is no work.
  explicit ThreadTeam(size_t threads);
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam() { Dismiss(); }

  size_t size() const { return workers_.size() + 1; }

  // Does every task below `tasks`. If one throws, those not yet begun are skipped, and the
  // exception is thrown here once the others have ended. Tasks must not use the team.
  void Run(size_t tasks, Work work);

 private:
  void Serve(size_t thread);
  void TakeTasks(Work work, size_t tasks, size_t thread);
  void Dismiss();

  Mutex mutex_;
  Condition posted_;
  Condition finished_;

  const Work* work_ ABSL_GUARDED_BY(mutex_) = nullptr;
  size_t tasks_ ABSL_GUARDED_BY(mutex_) = 0;
  std::exception_ptr failure_ ABSL_GUARDED_BY(mutex_);
  bool dismissed_ ABSL_GUARDED_BY(mutex_) = false;
  // These two change only under the mutex, but are also polled without it.
  std::atomic<uint64_t> round_ = 0;
  std::atomic<size_t> busy_ = 0;

  std::atomic<size_t> next_task_ = 0;
  std::vector<std::thread> workers_;
};

}  // namespace hostgraph
