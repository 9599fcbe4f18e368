#pragma once

#include <atomic>
#include <functional>
#include <memory_resource>
#include <new>
#include <utility>

namespace hostgraph {

// The memory that all queries and their answers share. Thread-safe.
class MemoryPool : public std::pmr::memory_resource {
 public:
  struct Exhausted : std::bad_alloc {};

  // With an `upstream`, it is a share of that.
  explicit MemoryPool(size_t limit, std::pmr::memory_resource* upstream = nullptr)
      : limit_(limit), upstream_(upstream) {}

  size_t limit() const { return limit_; }
  size_t used() const { return used_.load(std::memory_order_relaxed); }

  // What it would have held with the last allocation that was refused, here or upstream.
  size_t last_shortage() const { return last_shortage_; }

  // Frees what is only kept for later, if that is in the way.
  bool MakeRoomFor(size_t bytes);

  // `reclaim` frees what is only kept for later, before an allocation is refused. It runs on the
  // allocating thread, under any lock. Set it while no other thread uses the pool.
  void SetReclaimer(std::function<void()> reclaim) { reclaim_ = std::move(reclaim); }

 private:
  bool TryReserve(size_t bytes);
  void* do_allocate(size_t bytes, size_t alignment) override;
  void do_deallocate(void* block, size_t bytes, size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  size_t limit_;
  std::pmr::memory_resource* upstream_;
  std::atomic<size_t> used_ = 0;
  std::atomic<size_t> last_shortage_ = 0;
  std::function<void()> reclaim_;
};

}  // namespace hostgraph
