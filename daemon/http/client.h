#pragma once

#include <absl/functional/function_ref.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"

namespace hostgraph {

// For one segment of a URL's path, or one value of its query.
std::string PercentEncoded(std::string_view text);

// Asks a server over HTTP or HTTPS, and keeps the connection for the next time. It follows no
// redirect, and uses no proxy for loopback. For one thread at a time.
class HttpClient {
 public:
  static constexpr size_t kMaxErrorBytes = 4096;

  struct Request {
    std::string url;
    std::optional<std::string_view> body{};  // Makes it a POST.
    std::vector<std::string> headers{};
    std::string trusted_certificates{};  // A PEM file, instead of the system's.
    std::function<bool()> go_on{};       // Asked at least once a second.
  };

  struct Reply {
    unsigned status = 0;
    std::string error_body{};  // Its start, if the status is not 200.
  };

  // Returns whether it wants more. What it throws, Send throws.
  using BodySink = absl::FunctionRef<bool(std::string_view)>;

  HttpClient();

  // `sink` gets the body of a 200. Fails if no whole answer came; the message has nothing of the
  // request but its host.
  Result<Reply> Send(const Request& request, BodySink sink);

  // Of the last reply, or of the one that a sink is being given.
  std::optional<std::string> Header(const char* name) const;

 private:
  std::unique_ptr<void, void (*)(void*)> handle_;
};

}  // namespace hostgraph
