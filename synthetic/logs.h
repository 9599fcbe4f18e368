#pragma once

#include <span>
#include <string_view>

namespace hostgraph::synthetic {

struct LogSample {
  std::string_view format;
  std::string_view text;
};

// A few made-up rows in each form of each known log, for the tests and as seeds for the fuzzer.
// They start at 2024-05-06T09:00:00Z. In all, 10.0.0.1 logs in to 10.0.0.2; in most, it fails to
// at 10.0.0.3.
std::span<const LogSample> LogSamples();

}  // namespace hostgraph::synthetic
