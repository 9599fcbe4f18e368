#include "daemon/storage/graph_lock.h"

#include <utility>

namespace hostgraph {

GraphLock::Reader::Reader(GraphLock& lock, bool may_be_provisional) : lock_(lock) {
  const MutexLock held(lock.mutex_);
  if (!lock.writer_present_) {
    ++lock.regular_readers_;
  } else if (may_be_provisional && lock.regular_readers_ > 0) {
    ++lock.provisional_readers_;
    is_provisional_ = true;
  } else {
    ++lock.waiting_readers_;
    const uint64_t writes = lock.writes_;
    while (lock.writes_ == writes) lock.changed_.Wait(lock.mutex_);
  }
}

bool GraphLock::TryEnter() {
  const MutexLock held(mutex_);
  if (writer_present_) return false;
  ++regular_readers_;
  return true;
}

GraphLock::Reader::~Reader() {
  const MutexLock held(lock_.mutex_);
  if (is_provisional_) {
    --lock_.provisional_readers_;
  } else {
    --lock_.regular_readers_;
  }
  if (lock_.writer_present_) lock_.changed_.NotifyAll();
}

GraphLock::Writer::Writer(GraphLock& lock) : lock_(lock) {
  const MutexLock held(lock.mutex_);
  lock.writer_present_ = true;
  while (lock.regular_readers_ > 0 || lock.provisional_readers_ > 0)
    lock.changed_.Wait(lock.mutex_);
}

GraphLock::Writer::~Writer() {
  const MutexLock held(lock_.mutex_);
  lock_.writer_present_ = false;
  lock_.regular_readers_ = std::exchange(lock_.waiting_readers_, 0);
  ++lock_.writes_;
  lock_.changed_.NotifyAll();
}

}  // namespace hostgraph
