#include "daemon/store/graph_lock.h"

#include <utility>

namespace hostgraph {

GraphLock::Reader::Reader(GraphLock& lock, bool may_be_guest) : lock_(lock) {
  std::unique_lock held(lock.mutex_);
  if (!lock.writer_present_) {
    ++lock.elders_;
  } else if (may_be_guest && lock.elders_ > 0) {
    ++lock.guests_;
    is_guest_ = true;
  } else {
    ++lock.waiting_;
    lock.changed_.wait(held, [&, writes = lock.writes_] { return lock.writes_ != writes; });
  }
}

GraphLock::Reader::Reader(GraphLock& lock, std::try_to_lock_t /*tag*/) : lock_(lock) {
  const std::scoped_lock held(lock.mutex_);
  entered_ = !lock.writer_present_;
  if (entered_) ++lock.elders_;
}

GraphLock::Reader::~Reader() {
  if (!entered_) return;
  const std::scoped_lock held(lock_.mutex_);
  if (is_guest_) {
    --lock_.guests_;
  } else {
    --lock_.elders_;
  }
  if (lock_.writer_present_) lock_.changed_.notify_all();
}

GraphLock::Writer::Writer(GraphLock& lock) : lock_(lock) {
  std::unique_lock held(lock.mutex_);
  lock.writer_present_ = true;
  lock.changed_.wait(held, [&] { return lock.elders_ == 0 && lock.guests_ == 0; });
}

GraphLock::Writer::~Writer() {
  const std::scoped_lock held(lock_.mutex_);
  lock_.writer_present_ = false;
  lock_.elders_ = std::exchange(lock_.waiting_, 0);
  ++lock_.writes_;
  lock_.changed_.notify_all();
}

}  // namespace hostgraph
