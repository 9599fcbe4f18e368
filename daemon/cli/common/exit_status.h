#pragma once

#include <cstdio>
#include <string_view>

namespace hostgraph::cli {

inline constexpr int kExitSuccess = 0;
inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;  // A wrong flag or setting.

// Writes the message to standard error, and returns the status.
inline int Complain(int status, std::string_view message) {
  static_cast<void>(
      std::fprintf(stderr, "hostgraph: %.*s\n", static_cast<int>(message.size()), message.data()));
  return status;
}

}  // namespace hostgraph::cli
