#include "core/query/memory_pool.h"

#include "core/structures/pages.h"

namespace hostgraph {

bool MemoryPool::MakeRoomFor(size_t bytes) {
  if (bytes > limit_ - used() && reclaim_) reclaim_();
  return bytes <= limit_ - used();
}

bool MemoryPool::TryReserve(size_t bytes) {
  size_t before = used();
  while (bytes <= limit_ - before) {
    if (used_.compare_exchange_weak(before, before + bytes, std::memory_order_relaxed)) return true;
  }
  return false;
}

// Large blocks bypass malloc, which would keep them for the thread after the query has ended.
void* MemoryPool::do_allocate(size_t bytes, size_t alignment) {
  if (!TryReserve(bytes)) {
    if (reclaim_) reclaim_();
    if (!TryReserve(bytes)) {
      last_shortage_ = used() + bytes;
      throw Exhausted();
    }
  }
  try {
    if (upstream_ != nullptr) return upstream_->allocate(bytes, alignment);
    if (bytes >= kMappedFrom) return AllocateZeroed(bytes);
    return std::pmr::new_delete_resource()->allocate(bytes, alignment);
  } catch (const std::bad_alloc&) {
    last_shortage_ = used_.fetch_sub(bytes, std::memory_order_relaxed);
    throw;
  }
}

void MemoryPool::do_deallocate(void* block, size_t bytes, size_t alignment) {
  if (upstream_ != nullptr) {
    upstream_->deallocate(block, bytes, alignment);
  } else if (bytes >= kMappedFrom) {
    FreeZeroed(block, bytes);
  } else {
    std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
  }
  used_.fetch_sub(bytes, std::memory_order_relaxed);
}

}  // namespace hostgraph
