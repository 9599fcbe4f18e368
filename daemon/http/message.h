#pragma once

#include <functional>
#include <memory>
#include <memory_resource>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hostgraph {

// Text that grows in pieces, so that a long answer is never copied and never needs twice its size.
class ChunkedText {
 public:
  ChunkedText() = default;
  explicit ChunkedText(std::pmr::memory_resource* memory) : memory_(memory) {}

  void Append(std::string_view text);

  size_t size() const { return size_; }
  const std::vector<std::pmr::string>& chunks() const { return chunks_; }

 private:
  std::pmr::memory_resource* memory_ = std::pmr::get_default_resource();
  std::vector<std::pmr::string> chunks_;
  size_t size_ = 0;
};

struct HttpRequest {
  std::string method{};
  std::string target{};
  std::string host{};
  std::string authorization{};
  std::pmr::string body{};

  // May be called from any thread until the request is answered.
  std::function<bool()> client_gone = [] { return false; };
};

struct HttpResponse {
  static constexpr std::string_view kJson = "application/json";

  static HttpResponse Of(std::string_view content_type, std::string_view text);

  // {"error": {"code", "message"}}
  static HttpResponse Error(unsigned status, std::string_view message);

  unsigned status = 200;
  std::string_view content_type = kJson;
  std::vector<std::pair<std::string_view, std::string>> headers{};

  // What the body is allocated from, if that lasts no longer than the response.
  std::shared_ptr<std::pmr::memory_resource> memory{};

  // The body is in one of these.
  ChunkedText body{};
  std::string_view lasting_body{};  // As long as the process.
  // Called as the client reads, until it gives nothing. It may wait. If it throws, the answer
  // breaks off in a way that the client notices.
  std::function<std::string()> next_part{};
};

// Must be called once, from any thread.
using Responder = std::function<void(HttpResponse)>;
using HttpHandler = std::function<void(HttpRequest, Responder)>;

}  // namespace hostgraph
