#pragma once

#include <atomic>
#include <cstdint>

#include "core/sync/mutex.h"

namespace hostgraph {

// A lock for one writer and many readers, in which neither starves and a slow reader does not hold
// up quick ones.
//
// The writer waits only for the readers that came before it. While it does, later readers may enter
// provisionally: once the earlier ones have left, they must leave too and start over. All readers
// that wait go in after each write.
class ABSL_LOCKABLE GraphLock {
 public:
  class ABSL_SCOPED_LOCKABLE Reader {
   public:
    // Unless it `may_be_provisional`, a reader that comes after a writer waits for that write.
    Reader(GraphLock& lock, bool may_be_provisional) ABSL_SHARED_LOCK_FUNCTION(lock);
    // Takes over from a successful TryEnter.
    Reader(GraphLock& lock, std::adopt_lock_t /*tag*/) ABSL_SHARED_LOCKS_REQUIRED(lock)
        : lock_(lock) {}
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    ~Reader() ABSL_UNLOCK_FUNCTION();

    bool MustStartOver() const { return is_provisional_ && lock_.regular_readers_ == 0; }
    bool HoldsUpWriter() const { return lock_.writer_present_; }

   private:
    GraphLock& lock_;
    bool is_provisional_ = false;
  };

  class ABSL_SCOPED_LOCKABLE Writer {
   public:
    explicit Writer(GraphLock& lock) ABSL_EXCLUSIVE_LOCK_FUNCTION(lock);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer() ABSL_UNLOCK_FUNCTION();

   private:
    GraphLock& lock_;
  };

  // Enters as a reader, unless that would mean waiting.
  bool TryEnter() ABSL_SHARED_TRYLOCK_FUNCTION(true);

 private:
  Mutex mutex_;
  Condition changed_;
  // These two change only under the mutex, but running queries poll them without it.
  std::atomic<bool> writer_present_ = false;  // Waiting or writing.
  std::atomic<size_t> regular_readers_ = 0;
  size_t provisional_readers_ ABSL_GUARDED_BY(mutex_) = 0;
  size_t waiting_readers_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t writes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace hostgraph
