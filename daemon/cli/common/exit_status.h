#pragma once

#include <string_view>

#include "daemon/system/log.h"

namespace hostgraph::cli {

inline constexpr int kExitSuccess = 0;
inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;  // A wrong flag or setting.

// Writes the message to standard error, and returns the status.
inline int Complain(int status, std::string_view message) {
  WriteToStandardError(status == kExitSuccess ? LogLevel::kWarning : LogLevel::kError,
                       fmt::format("hostgraph: {}", message));
  return status;
}

}  // namespace hostgraph::cli
