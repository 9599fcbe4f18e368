#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace hostgraph {

// A lock for one writer and many readers, in which neither starves and a slow reader does not hold
// up quick ones.
//
// The writer waits only for the readers that were there before it. Later ones enter as guests for
// that long, and must then leave and start over. All who wait go in after each write.
class GraphLock {
 public:
  class Reader {
   public:
    // A reader that will not be a guest waits for the next write instead.
    Reader(GraphLock& lock, bool may_be_guest);
    // Enters only if it need not wait; entered() tells.
    Reader(GraphLock& lock, std::try_to_lock_t /*tag*/);
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    ~Reader();

    bool entered() const { return entered_; }
    bool MustStartOver() const { return is_guest_ && lock_.elders_ == 0; }
    bool HoldsUpWriter() const { return lock_.writer_present_; }

   private:
    GraphLock& lock_;
    bool entered_ = true;
    bool is_guest_ = false;
  };

  class Writer {
   public:
    explicit Writer(GraphLock& lock);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer();

   private:
    GraphLock& lock_;
  };

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> writer_present_ = false;  // Waiting or writing.
  std::atomic<size_t> elders_ = 0;            // Readers that are not guests.
  size_t guests_ = 0;
  size_t waiting_ = 0;
  uint64_t writes_ = 0;
};

}  // namespace hostgraph
