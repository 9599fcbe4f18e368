#pragma once

#include <utility>

#include "core/sync/mutex.h"

namespace hostgraph {

// A value that can only be reached with its mutex held.
template <typename T>
class Guarded {
 public:
  Guarded() = default;
  explicit Guarded(T value) : value_(std::move(value)) {}

  template <typename Function>
  auto With(const Function& function) {
    const MutexLock lock(mutex_);
    return function(value_);
  }

  template <typename Function>
  auto With(const Function& function) const {
    const MutexLock lock(mutex_);
    return function(value_);
  }

  T Get() const {
    return With([](const T& value) { return value; });
  }

  void Set(T value) {
    With([&](T& held) { std::swap(held, value); });
  }

 private:
  mutable Mutex mutex_;
  T value_ ABSL_GUARDED_BY(mutex_){};
};

}  // namespace hostgraph
