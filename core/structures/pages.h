#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace hostgraph {

inline constexpr size_t kCacheLine = 64;
inline constexpr size_t kHugePage = size_t{2} << 20;
inline constexpr size_t kMappedFrom = size_t{128} << 10;

// Zeroed memory that starts on a cache line. Blocks from kMappedFrom up are mapped on their own, on
// huge pages where the system has them at hand, so freeing one really shrinks the process. Throws
// std::bad_alloc.
void* AllocateZeroed(size_t bytes);
void FreeZeroed(void* block, size_t bytes);

// A fixed number of elements, all bits zero at first.
template <typename T>
class ZeroedArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  ZeroedArray() = default;
  explicit ZeroedArray(size_t size)
      : elements_(static_cast<T*>(AllocateZeroed(size * sizeof(T))), size) {}
  ZeroedArray(ZeroedArray&& other) noexcept : elements_(std::exchange(other.elements_, {})) {}
  ZeroedArray& operator=(ZeroedArray other) noexcept {
    std::swap(elements_, other.elements_);
    return *this;
  }
  ~ZeroedArray() { FreeZeroed(elements_.data(), elements_.size_bytes()); }

  T& operator[](size_t index) { return elements_[index]; }
  const T& operator[](size_t index) const { return elements_[index]; }
  T* begin() { return elements_.data(); }
  T* end() { return begin() + size(); }
  const T* begin() const { return elements_.data(); }
  const T* end() const { return begin() + size(); }
  size_t size() const { return elements_.size(); }
  bool empty() const { return elements_.empty(); }
  size_t MemoryBytes() const { return elements_.size_bytes(); }

 private:
  std::span<T> elements_;
};

inline void Prefetch(const void* address) {
  __builtin_prefetch(address);
  // Otherwise GCC deletes the calls of any function whose only effect is to prefetch.
  asm volatile("");
}

// For a value that is no larger than a cache line, but may lie across two.
template <typename T>
void PrefetchWhole(const T& value) {
  Prefetch(&value);
  Prefetch(reinterpret_cast<const std::byte*>(&value) + sizeof(T) - 1);
}

}  // namespace hostgraph
