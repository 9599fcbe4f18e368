#pragma once

#include <exception>
#include <functional>

#include "daemon/system/service_manager.h"

namespace hostgraph {

using StopCheck = std::function<bool()>;

// Thrown when a StopCheck says to stop.
struct Interrupted : std::exception {};

inline bool NeverStop() { return false; }

// For each step of a long load: throws Interrupted, or asks the service manager for more time.
inline void ContinueLoading(const StopCheck& must_stop) {
  if (must_stop()) throw Interrupted();
  service_manager::ExtendStartTimeout();
}

}  // namespace hostgraph
