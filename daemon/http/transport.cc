#include "daemon/http/transport.h"

#include <array>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <optional>

namespace hostgraph {
namespace {

namespace asio = boost::asio;

constexpr std::chrono::seconds kLinger(2);

auto Into(boost::system::error_code& error) {
  return asio::redirect_error(asio::use_awaitable, error);
}

}  // namespace

struct Transport::Streams {
  boost::beast::tcp_stream tcp;
  std::unique_ptr<asio::ssl::stream<boost::beast::tcp_stream&>> tls{};
};

Transport::Transport(asio::ip::tcp::socket socket, const TlsContext& tls)
    : streams_(new Streams{.tcp = boost::beast::tcp_stream(std::move(socket))}) {
  boost::system::error_code ignored;
  streams_->tcp.socket().set_option(asio::ip::tcp::no_delay(true), ignored);
  if (tls) {
    // The stream takes a reference of its own, so it outlasts both this wrapper and a reload.
    SSL_CTX_up_ref(tls.get());
    asio::ssl::context wrapper(tls.get());
    streams_->tls = std::make_unique<decltype(streams_->tls)::element_type>(streams_->tcp, wrapper);
  }
}

Transport::~Transport() = default;

void Transport::SetDeadline(Duration from_now) { streams_->tcp.expires_after(from_now); }

asio::awaitable<bool> Transport::Handshake() {
  boost::system::error_code error;
  if (streams_->tls)
    co_await streams_->tls->async_handshake(asio::ssl::stream_base::server, Into(error));
  co_return !error;
}

asio::awaitable<size_t> Transport::ReadSome(asio::mutable_buffer buffer) {
  boost::system::error_code error;
  if (streams_->tls) co_return co_await streams_->tls->async_read_some(buffer, Into(error));
  co_return co_await streams_->tcp.async_read_some(buffer, Into(error));
}

asio::awaitable<bool> Transport::Write(std::span<const asio::const_buffer> buffers) {
  boost::system::error_code error;
  if (streams_->tls) {
    co_await asio::async_write(*streams_->tls, buffers, Into(error));
  } else {
    co_await asio::async_write(streams_->tcp, buffers, Into(error));
  }
  co_return !error;
}

asio::awaitable<void> Transport::Shutdown() {
  SetDeadline(kLinger);
  boost::system::error_code error;
  if (streams_->tls) co_await streams_->tls->async_shutdown(Into(error));
  streams_->tcp.socket().shutdown(asio::ip::tcp::socket::shutdown_send, error);
  std::array<char, 4096> discarded{};
  while (!error) co_await streams_->tcp.async_read_some(asio::buffer(discarded), Into(error));
}

void Transport::Close() { streams_->tcp.close(); }

void Transport::SetResetOnClose(bool resets) {
  boost::system::error_code ignored;
  streams_->tcp.socket().set_option(asio::socket_base::linger(resets, 0), ignored);
}

int Transport::descriptor() { return streams_->tcp.socket().native_handle(); }

}  // namespace hostgraph
