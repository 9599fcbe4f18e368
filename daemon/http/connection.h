#pragma once

#include <optional>
#include <string>

#include "daemon/http/server.h"
#include "daemon/http/transport.h"
#include "daemon/system/machine.h"
#include "daemon/system/worker_pool.h"

namespace hostgraph {

// Reads requests from one client and answers them in turn. Lives on the server's thread.
class Connection {
 public:
  Connection(boost::asio::ip::tcp::socket socket, const HttpServer::Options& options,
             const HttpHandler& handler, HttpServer::Refusals& refusals, WorkerPool& part_maker)
      : transport_(std::move(socket), options.tls),
        options_(options),
        handler_(handler),
        refusals_(refusals),
        part_maker_(part_maker) {}

  // Returns when the connection is over.
  boost::asio::awaitable<void> Serve();

  // Ends an idle connection.
  void Dismiss();

  // Since when it has been waiting for the client; the end of time while the client waits for us.
  SteadyClock::time_point idle_since() const { return idle_since_; }

 private:
  class Exchange;

  boost::asio::awaitable<bool> ServeOne();
  boost::asio::awaitable<bool> Receive(Exchange& exchange);
  boost::asio::awaitable<HttpResponse> Ask(HttpRequest request);
  boost::asio::awaitable<bool> Send(const Exchange& exchange, const HttpResponse& response);
  boost::asio::awaitable<bool> SendInParts(Exchange& exchange, HttpResponse whole);
  boost::asio::awaitable<bool> SendParts(const Exchange& exchange, const HttpResponse& response);
  boost::asio::awaitable<std::optional<std::string>> MakePart(const HttpResponse& response);

  Transport transport_;
  const HttpServer::Options& options_;
  const HttpHandler& handler_;
  HttpServer::Refusals& refusals_;
  WorkerPool& part_maker_;
  std::string input_;  // Received and not yet parsed.
  SteadyClock::time_point idle_since_ = SteadyClock::now();
};

}  // namespace hostgraph
