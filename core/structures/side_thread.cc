#include "core/structures/side_thread.h"

namespace hostgraph {

SideThread::SideThread() : thread_([this](const std::stop_token& stop) { Serve(stop); }) {}

void SideThread::Share(Work own, Work other) {
  std::unique_lock lock(mutex_);
  offered_.push_back(&other);
  lock.unlock();
  changed_.notify_all();
  own();

  lock.lock();
  const bool was_left = std::erase(offered_, &other) > 0;
  changed_.wait(lock, [&] { return in_hand_ != &other; });
  lock.unlock();
  if (was_left) other();
}

void SideThread::Serve(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (changed_.wait(lock, stop, [&] { return !offered_.empty(); })) {
    const Work& work = *offered_.front();
    offered_.pop_front();
    in_hand_ = &work;
    lock.unlock();
    work();
    lock.lock();
    in_hand_ = nullptr;
    changed_.notify_all();
  }
}

}  // namespace hostgraph
