#pragma once

#include <boost/json/value.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/cli/client/formatted_answer.h"
#include "daemon/cli/common/argument_values.h"

namespace hostgraph::cli {

// A request to the API, and how to print its answer.
struct ApiRequest {
  using Formatter = FormattedAnswer (*)(const boost::json::value& answer);

  std::string target;                 // The path and the query string.
  std::optional<std::string> body{};  // With a body the request is a POST, otherwise a GET.
  Formatter format = nullptr;         // If null, the answer is written out unchanged.
  std::string output_path{};          // Empty for standard output.
};

// Takes the argument out of `values`, and returns it as "/value", percent-encoded.
std::string TakePathSegment(ArgumentValues& values, std::string_view name);

// Appends every argument that is still in `values` to the path, as a query parameter.
std::string BuildTarget(std::string path, const ArgumentValues& values);

}  // namespace hostgraph::cli
