#pragma once

#include <atomic>
#include <memory>
#include <memory_resource>

#include "core/model/address.h"
#include "core/model/result.h"
#include "core/model/time.h"
#include "daemon/http/message.h"
#include "daemon/http/tls.h"

namespace hostgraph {

// HTTP/1.1 with keep-alive, on one thread of its own. The handler is called on that thread, and
// must not block. A second thread makes the parts of answers that come in parts.
class HttpServer {
 public:
  static constexpr size_t kMaxHeaderBytes = size_t{16} << 10;
  static constexpr size_t kMaxBodyBytes = size_t{1} << 20;

  struct Options {
    Endpoint listen;
    TlsContext tls;
    Duration idle_timeout{};  // To send a whole request, and again to take a whole answer.
    size_t max_connections = 0;
    std::pmr::memory_resource* body_memory = std::pmr::get_default_resource();
  };

  struct Refusals {
    std::atomic<uint64_t> connections = 0;  // Closed or turned away at the limit.
    std::atomic<uint64_t> requests = 0;     // Too large, or not HTTP.
  };

  HttpServer(Options options, HttpHandler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  // No responder may be in use any more.
  ~HttpServer();

  Result<> Listen();

  // Connections that came since Listen are served now.
  void Start();

  // Once this returns, the handler is not called again.
  void Stop();

  // For new connections.
  void ReplaceTls(TlsContext tls);

  const Refusals& refusals() const;

  // Grows while the server's thread is stuck.
  Duration TimeSinceHeartbeat() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace hostgraph
