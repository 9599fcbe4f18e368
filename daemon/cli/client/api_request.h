#pragma once

#include <boost/json/value.hpp>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/cli/client/request_failure.h"
#include "daemon/cli/common/argument_values.h"
#include "daemon/cli/tables/formatted_answer.h"

namespace hostgraph::cli {

class DaemonClient;

// A request to the API, and how to print its answer.
struct ApiRequest {
  using Formatter = std::function<FormattedAnswer(const boost::json::value& answer)>;
  using Follower = std::function<ClientResult<>(DaemonClient&, FormattedAnswer&)>;

  std::string target;                 // The path and the query string.
  std::optional<std::string> body{};  // With a body the request is a POST, otherwise a GET.
  Formatter format{};                 // Without one, the answer is written out unchanged.
  bool shows_names = false;           // Whether to ask the daemon to describe the hosts.
  Follower add_details{};             // Asks for more to show. Not for CSV or JSON.
  std::string output_path{};          // Empty for standard output.
};

// Takes the argument out of `values`, and returns it as "/value", percent-encoded.
std::string TakePathSegment(ArgumentValues& values, std::string_view name);

// Appends every argument that is still in `values` to the path, as a query parameter.
std::string BuildTarget(std::string path, const ArgumentValues& values);

// A GET of a list of hosts or the like, with all of `values` as its parameters.
ApiRequest RequestWithNames(std::string path, const ArgumentValues& values,
                            ApiRequest::Formatter format);

}  // namespace hostgraph::cli
