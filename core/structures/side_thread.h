#pragma once

#include <absl/functional/function_ref.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace hostgraph {

// A second pair of hands for one thread, which never waits for it to get a core.
class SideThread {
 public:
  using Work = absl::FunctionRef<void()>;

  // For fewer records or edges, waking a thread costs more than it saves.
  static constexpr size_t kWorthSharing = 1024;

  SideThread();

  // Returns once both are done. If the side thread has not begun `other` by the end of `own`, the
  // caller does that too. `own` may share again. Neither throws.
  void Share(Work own, Work other);

 private:
  void Serve(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<const Work*> offered_;
  const Work* in_hand_ = nullptr;
  std::jthread thread_;
};

}  // namespace hostgraph
