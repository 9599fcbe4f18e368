#pragma once

#include <string>
#include <tl/expected.hpp>
#include <utility>

#include "daemon/cli/common/exit_status.h"

namespace hostgraph::cli {

struct RequestFailure {
  int exit_status = kExitFailure;
  std::string message;
  unsigned http_status = 0;  // Zero unless a daemon refused the request.
};

template <typename T = void>
using ClientResult = tl::expected<T, RequestFailure>;

inline RequestFailure UsageFailure(std::string message) {
  return {.exit_status = kExitUsage, .message = std::move(message)};
}

inline RequestFailure OtherFailure(std::string message) {
  return {.exit_status = kExitFailure, .message = std::move(message)};
}

inline int Complain(const RequestFailure& failure) {
  return Complain(failure.exit_status, failure.message);
}

}  // namespace hostgraph::cli
