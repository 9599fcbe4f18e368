#include "daemon/cli/client/api_request.h"

#include <fmt/format.h>

#include <utility>

#include "daemon/http/client.h"

namespace hostgraph::cli {

std::string TakePathSegment(ArgumentValues& values, std::string_view name) {
  return fmt::format("/{}", PercentEncoded(values.Take(name).value_or("")));
}

std::string BuildTarget(std::string path, const ArgumentValues& values) {
  char separator = '?';
  for (const auto& [name, given] : values.remaining()) {
    for (const std::string& value : given) {
      path += fmt::format("{}{}={}", std::exchange(separator, '&'), name, PercentEncoded(value));
    }
  }
  return path;
}

}  // namespace hostgraph::cli
