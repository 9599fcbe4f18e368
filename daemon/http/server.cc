#include "daemon/http/server.h"

#include <algorithm>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <thread>

#include "daemon/http/connection.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using namespace std::chrono_literals;

constexpr Duration kAcceptPause = 100ms;
constexpr Duration kHeartbeatPeriod = 250ms;

}  // namespace

class HttpServer::Impl {
 public:
  Impl(Options options, HttpHandler handler)
      : options_(std::move(options)), handler_(std::move(handler)) {}

  Result<> Listen() {
    const tcp::endpoint endpoint(asio::ip::make_address(options_.listen.address.ToString()),
                                 options_.listen.port);
    try {
      acceptor_ = tcp::acceptor(context_, endpoint, /*reuse_addr=*/true);
    } catch (const boost::system::system_error& error) {
      return Fail("cannot listen on {}: {}; choose another address with --listen or http.listen",
                  options_.listen.ToString(), error.code().message());
    }
    return {};
  }

  void Start() {
    asio::co_spawn(context_, Accept(), asio::detached);
    asio::co_spawn(context_, Beat(), asio::detached);
    thread_ = std::jthread([this] {
      NameThisThread("http");
      context_.run();
    });
  }

  void Stop() {
    context_.stop();
    thread_ = {};
    part_maker_.Stop();
  }

  void ReplaceTls(TlsContext tls) {
    asio::post(context_, [this, tls = std::move(tls)] { options_.tls = tls; });
  }

  const Refusals& refusals() const { return refusals_; }
  Duration TimeSinceHeartbeat() const { return SteadyClock::now() - heartbeat_.load(); }

 private:
  asio::awaitable<void> Accept() {
    asio::steady_timer pause(context_);
    while (true) {
      boost::system::error_code error;
      tcp::socket socket =
          co_await acceptor_.async_accept(asio::redirect_error(asio::use_awaitable, error));
      if (error) {
        // Most likely there are no descriptors left. That passes.
        Log(LogLevel::kDebug, "cannot accept a connection: {}", error.message());
        DismissIdlest();
        pause.expires_after(kAcceptPause);
        co_await pause.async_wait(asio::use_awaitable);
      } else if (connections_.size() < options_.max_connections || DismissIdlest()) {
        auto connection = std::make_shared<Connection>(std::move(socket), options_, handler_,
                                                       refusals_, part_maker_);
        connections_.push_back(connection.get());
        asio::co_spawn(context_, Serve(std::move(connection)), asio::detached);
      }
    }
  }

  asio::awaitable<void> Serve(std::shared_ptr<Connection> connection) {
    try {
      co_await connection->Serve();
    } catch (const std::exception& error) {
      Log(LogLevel::kError, "a connection failed: {}", error.what());
    }
    std::erase(connections_, connection.get());
  }

  // Whoever has kept quiet longest makes way, so idle clients cannot lock others out.
  bool DismissIdlest() {
    ++refusals_.connections;
    const auto idlest = std::ranges::min_element(connections_, {}, &Connection::idle_since);
    if (idlest == connections_.end() || (*idlest)->idle_since() == SteadyClock::time_point::max()) {
      return false;
    }
    (*idlest)->Dismiss();
    connections_.erase(idlest);
    return true;
  }

  asio::awaitable<void> Beat() {
    asio::steady_timer timer(context_);
    while (true) {
      heartbeat_ = SteadyClock::now();
      timer.expires_after(kHeartbeatPeriod);
      co_await timer.async_wait(asio::use_awaitable);
    }
  }

  Options options_;
  HttpHandler handler_;
  Refusals refusals_;
  std::vector<Connection*> connections_;
  std::atomic<SteadyClock::time_point> heartbeat_{SteadyClock::now()};
  asio::io_context context_{1};
  tcp::acceptor acceptor_{context_};
  // A connection has a part to be made, or an answer to be freed, or both.
  WorkerPool part_maker_{"http parts", 1, 2 * options_.max_connections};
  std::jthread thread_;
};

HttpServer::HttpServer(Options options, HttpHandler handler)
    : impl_(std::make_unique<Impl>(std::move(options), std::move(handler))) {}

HttpServer::~HttpServer() { Stop(); }

Result<> HttpServer::Listen() { return impl_->Listen(); }
void HttpServer::Start() { impl_->Start(); }
void HttpServer::Stop() { impl_->Stop(); }
void HttpServer::ReplaceTls(TlsContext tls) { impl_->ReplaceTls(std::move(tls)); }
const HttpServer::Refusals& HttpServer::refusals() const { return impl_->refusals(); }
Duration HttpServer::TimeSinceHeartbeat() const { return impl_->TimeSinceHeartbeat(); }

}  // namespace hostgraph
