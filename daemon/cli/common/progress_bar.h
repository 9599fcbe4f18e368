#pragma once

#include <cstdint>

#include "daemon/system/machine.h"

namespace hostgraph::cli {

// Shows on a terminal how far a replay has come. Elsewhere it does nothing.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Hide(); }

  // `total_bytes` is zero if the size is unknown, as it is for a pipe.
  void Show(uint64_t read_bytes, uint64_t total_bytes);
  void Hide();

 private:
  SteadyClock::time_point began_ = SteadyClock::now();
  bool is_shown_ = false;
};

}  // namespace hostgraph::cli
