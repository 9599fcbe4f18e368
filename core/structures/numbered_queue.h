#pragma once

#include <cstdint>
#include <deque>

namespace hostgraph {

// A queue whose elements keep a number for as long as they are in it. Numbers wrap around, and only
// their low 31 bits count.
template <typename T>
class NumberedQueue {
 public:
  uint32_t PushBack(const T& value) {
    values_.push_back(value);
    return back_number();
  }

  void PopFront() {
    values_.pop_front();
    ++front_number_;
  }

  void PopBack() { values_.pop_back(); }

  const T& operator[](uint32_t number) const {
    return values_[(number - front_number_) % (1U << 31)];
  }
  bool empty() const { return values_.empty(); }
  uint32_t back_number() const { return front_number_ + static_cast<uint32_t>(values_.size()) - 1; }
  size_t MemoryBytes() const { return BytesFor(values_.size()); }

  // With the deque's own index.
  static size_t BytesFor(size_t count) { return count * (sizeof(T) + 1); }

 private:
  std::deque<T> values_;
  uint32_t front_number_ = 0;
};

}  // namespace hostgraph
