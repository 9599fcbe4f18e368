#pragma once

#include <absl/functional/function_ref.h>

#include <deque>
#include <thread>

#include "core/sync/mutex.h"

namespace hostgraph {

// A helper thread that takes half of a job if it gets a core in time. Its one user never waits for
// it to start.
class SideThread {
 public:
  using Work = absl::FunctionRef<void()>;

  // For fewer records or edges, waking a thread costs more than it saves.
  static constexpr size_t kWorthSharing = 1024;

  SideThread();
  SideThread(const SideThread&) = delete;
  SideThread& operator=(const SideThread&) = delete;
  ~SideThread();

  // Returns once both are done. If the side thread has not begun `other` by the end of `own`, the
  // caller does that too. `own` may share again. Neither throws.
  void Share(Work own, Work other);

 private:
  void Serve();
  // Null once it has to stop.
  const Work* AwaitWork();

  Mutex mutex_;
  Condition changed_;
  std::deque<const Work*> offered_ ABSL_GUARDED_BY(mutex_);
  const Work* running_ ABSL_GUARDED_BY(mutex_) = nullptr;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

}  // namespace hostgraph
