#include "core/structures/lsgraph/thread_team.h"

#include <utility>

namespace hostgraph {
namespace {

// Rounds come in quick succession, and waking a thread takes longer than many of them do.
template <typename Predicate>
void PollBriefly(Predicate met) {
  constexpr int kPolls = 2000;
  for (int poll = 0; poll < kPolls && !met(); ++poll) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
}

}  // namespace

ThreadTeam::ThreadTeam(size_t threads) {
  try {
    for (size_t thread = 1; thread < threads; ++thread) {
      workers_.emplace_back([this, thread] { Serve(thread); });
    }
  } catch (...) {
    Dismiss();
    throw;
  }
}

void ThreadTeam::Run(size_t tasks, Work work) {
  if (tasks <= 1 || workers_.empty()) {
    for (size_t task = 0; task < tasks; ++task) work(task, 0);
    return;
  }
  {
    const MutexLock lock(mutex_);
    work_ = &work;
    tasks_ = tasks;
    next_task_ = 0;
    ++round_;
  }
  posted_.NotifyAll();
  TakeTasks(work, tasks, 0);

  // Workers that have not woken by now are not waited for.
  const auto idle = [&] { return busy_ == 0; };
  PollBriefly(idle);
  const MutexLock lock(mutex_);
  while (!idle()) finished_.Wait(mutex_);
  work_ = nullptr;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadTeam::Serve(size_t thread) {
  uint64_t seen = 0;
  const auto called = [&] { return round_ != seen; };
  while (true) {
    PollBriefly(called);
    const Work* work = nullptr;
    size_t tasks = 0;
    {
      const MutexLock lock(mutex_);
      while (!called()) posted_.Wait(mutex_);
      if (dismissed_) return;
      seen = round_;
      work = work_;
      tasks = tasks_;
      if (work == nullptr) continue;
      ++busy_;
    }
    TakeTasks(*work, tasks, thread);
    const MutexLock lock(mutex_);
    if (--busy_ == 0) finished_.NotifyOne();
  }
}

void ThreadTeam::TakeTasks(Work work, size_t tasks, size_t thread) {
  try {
    for (size_t task = next_task_++; task < tasks; task = next_task_++) work(task, thread);
  } catch (...) {
    next_task_ = tasks;
    const MutexLock lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
}

void ThreadTeam::Dismiss() {
  {
    const MutexLock lock(mutex_);
    dismissed_ = true;
    ++round_;
  }
  posted_.NotifyAll();
  for (std::thread& worker : workers_) worker.join();
}

}  // namespace hostgraph
