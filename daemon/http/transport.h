#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <memory>
#include <span>

#include "core/model/time.h"
#include "daemon/http/tls.h"

namespace hostgraph {

// A TCP connection, with or without TLS. An operation that is not done by the deadline fails, and
// closes it.
class Transport {
 public:
  Transport(boost::asio::ip::tcp::socket socket, const TlsContext& tls);
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  ~Transport();

  void SetDeadline(Duration from_now);

  boost::asio::awaitable<bool> Handshake();

  // Zero at the end, or after a failure.
  boost::asio::awaitable<size_t> ReadSome(boost::asio::mutable_buffer buffer);

  boost::asio::awaitable<bool> Write(std::span<const boost::asio::const_buffer> buffers);

  // Discards what the client still sends. Closing with unread input would reset the connection, and
  // the client might never see its answer.
  boost::asio::awaitable<void> Shutdown();

  void Close();

  // Whether closing, by the end of the process too, resets the connection.
  void SetResetOnClose(bool resets);
  int descriptor();

 private:
  struct Streams;
  std::unique_ptr<Streams> streams_;
};

}  // namespace hostgraph
