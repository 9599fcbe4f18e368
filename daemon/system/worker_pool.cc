#include "daemon/system/worker_pool.h"

#include "daemon/system/machine.h"

namespace hostgraph {

WorkerPool::WorkerPool(const char* name, size_t threads, size_t max_waiting)
    : max_waiting_(max_waiting) {
  for (size_t i = 0; i < threads; ++i) {
    threads_.emplace_back([this, name] {
      NameThisThread(name);
      while (const std::function<void()> task = AwaitTask()) task();
    });
  }
}

bool WorkerPool::TrySubmit(std::function<void()> task) {
  {
    const MutexLock lock(mutex_);
    if (stopped_ || waiting_.size() == max_waiting_) return false;
    waiting_.push_back(std::move(task));
  }
  changed_.NotifyOne();
  return true;
}

void WorkerPool::Stop() {
  {
    const MutexLock lock(mutex_);
    stopped_ = true;
    waiting_.clear();
  }
  changed_.NotifyAll();
  threads_.clear();
}

std::function<void()> WorkerPool::AwaitTask() {
  const MutexLock lock(mutex_);
  while (!stopped_ && waiting_.empty()) changed_.Wait(mutex_);
  if (stopped_) return {};
  std::function<void()> task = std::move(waiting_.front());
  waiting_.pop_front();
  return task;
}

}  // namespace hostgraph
