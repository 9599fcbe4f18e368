#include "core/structures/side_thread.h"

namespace hostgraph {

SideThread::SideThread() : thread_([this] { Serve(); }) {}

SideThread::~SideThread() {
  const MutexLock lock(mutex_);
  stopped_ = true;
  changed_.NotifyAll();
}

void SideThread::Share(Work own, Work other) {
  {
    const MutexLock lock(mutex_);
    offered_.push_back(&other);
  }
  changed_.NotifyAll();
  own();
  bool was_left = false;
  {
    const MutexLock lock(mutex_);
    was_left = std::erase(offered_, &other) > 0;
    while (running_ == &other) changed_.Wait(mutex_);
  }
  if (was_left) other();
}

void SideThread::Serve() {
  while (const Work* work = AwaitWork()) (*work)();
}

const SideThread::Work* SideThread::AwaitWork() {
  const MutexLock lock(mutex_);
  running_ = nullptr;
  changed_.NotifyAll();
  while (!stopped_ && offered_.empty()) changed_.Wait(mutex_);
  if (stopped_) return nullptr;
  running_ = offered_.front();
  offered_.pop_front();
  return running_;
}

}  // namespace hostgraph
