#include "daemon/http/connection.h"

#include <poll.h>

#include <boost/asio/post.hpp>
#include <boost/asio/this_coro.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/error.hpp>
#include <boost/beast/http/status.hpp>

#include "daemon/system/log.h"

namespace hostgraph {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using boost::beast::error_code;
using Text = boost::beast::string_view;

constexpr size_t kReadBytes = 2048;
constexpr std::string_view kContinue = "HTTP/1.1 100 Continue\r\n\r\n";

bool HasHungUp(int descriptor) {
  pollfd watched{.fd = descriptor, .events = POLLRDHUP, .revents = 0};
  return poll(&watched, 1, 0) > 0;
}

}  // namespace

// Beast's parser, keeping only the fields that matter here.
class Connection::Exchange final : public http::basic_parser</*isRequest=*/true> {
 public:
  explicit Exchange(std::pmr::memory_resource* body_memory)
      : request_{.body = std::pmr::string(body_memory)} {
    header_limit(HttpServer::kMaxHeaderBytes);
    body_limit(HttpServer::kMaxBodyBytes);
  }

  // Consumes what it can of `input`.
  void Parse(std::string& input) {
    error_code error;
    try {
      while (!error && !input.empty() && !is_done())
        input.erase(0, put(asio::buffer(input), error));
    } catch (const std::bad_alloc&) {
      refusal_ = HttpResponse::Error(503, "no memory is free for the request's body");
    }
    if (error == http::error::body_limit) {
      refusal_ = HttpResponse::Error(
          413, fmt::format("the body is over {} bytes", HttpServer::kMaxBodyBytes));
    } else if (error == http::error::header_limit ||
               input.size() > 2 * HttpServer::kMaxHeaderBytes) {
      refusal_ = HttpResponse::Error(
          431, fmt::format("the header is over {} bytes", HttpServer::kMaxHeaderBytes));
    } else if (error && error != http::error::need_more) {
      refusal_ = HttpResponse::Error(400, "not a valid HTTP request: " + error.message());
    }
  }

  // True once, when the client waits for a word before it sends the body.
  bool TakeContinue() {
    return is_header_done() && !is_done() && std::exchange(expects_continue_, false);
  }

  HttpRequest TakeRequest() { return std::move(request_); }
  const std::optional<HttpResponse>& refusal() const { return refusal_; }
  bool wants_body() const { return wants_body_; }
  bool stays_open() const { return !refusal_ && keep_alive() && !ends_by_closing_; }
  bool takes_chunks() const { return takes_chunks_; }
  void EndByClosing() { ends_by_closing_ = true; }

 private:
  void on_request_impl(http::verb verb, Text method, Text target, int version,
                       error_code& /*error*/) override {
    takes_chunks_ = version > 10;
    wants_body_ = verb != http::verb::head;
    request_.method = method;
    request_.target = target;
  }

  void on_field_impl(http::field field, Text /*name*/, Text value, error_code& /*error*/) override {
    if (field == http::field::host) request_.host = value;
    if (field == http::field::authorization) request_.authorization = value;
    if (field == http::field::expect) expects_continue_ = true;
  }

  size_t on_body_impl(Text body, error_code& /*error*/) override {
    request_.body.append(body.data(), body.size());
    return body.size();
  }

  size_t on_chunk_body_impl(uint64_t /*remain*/, Text body, error_code& error) override {
    return on_body_impl(body, error);
  }

  void on_response_impl(int /*code*/, Text /*reason*/, int /*version*/,
                        error_code& /*error*/) override {}
  void on_header_impl(error_code& /*error*/) override {}
  void on_body_init_impl(const boost::optional<uint64_t>& /*length*/,
                         error_code& /*error*/) override {}
  void on_chunk_header_impl(uint64_t /*size*/, Text /*extensions*/,
                            error_code& /*error*/) override {}
  void on_finish_impl(error_code& /*error*/) override {}

  HttpRequest request_;
  std::optional<HttpResponse> refusal_;
  bool wants_body_ = true;
  bool expects_continue_ = false;
  bool takes_chunks_ = true;
  bool ends_by_closing_ = false;
};

asio::awaitable<void> Connection::Serve() {
  transport_.SetDeadline(options_.idle_timeout);
  bool open = co_await transport_.Handshake();
  while (open) open = co_await ServeOne();
}

void Connection::Dismiss() { transport_.Close(); }

asio::awaitable<bool> Connection::ServeOne() {
  Exchange exchange(options_.body_memory);
  const bool received = co_await Receive(exchange);
  if (!received) co_return false;

  bool sent = false;
  if (const auto& refusal = exchange.refusal()) {
    ++refusals_.requests;
    sent = co_await Send(exchange, *refusal);
  } else {
    HttpResponse response = co_await Ask(exchange.TakeRequest());
    if (response.next_part) {
      sent = co_await SendInParts(exchange, std::move(response));
    } else {
      sent = co_await Send(exchange, response);
    }
  }
  if (sent && !exchange.stays_open()) co_await transport_.Shutdown();
  co_return sent&& exchange.stays_open();
}

// False if the client leaves, or takes too long, before there is a request or a refusal.
asio::awaitable<bool> Connection::Receive(Exchange& exchange) {
  transport_.SetDeadline(options_.idle_timeout);
  for (exchange.Parse(input_); !exchange.is_done() && !exchange.refusal(); exchange.Parse(input_)) {
    if (exchange.TakeContinue()) {
      const asio::const_buffer go_on = asio::buffer(kContinue);
      co_await transport_.Write({&go_on, 1});
    }
    const size_t held = input_.size();
    input_.resize(held + kReadBytes);
    const size_t count = co_await transport_.ReadSome(asio::buffer(input_) + held);
    input_.resize(held + count);
    if (count == 0) co_return false;
  }
  co_return true;
}

asio::awaitable<HttpResponse> Connection::Ask(HttpRequest request) {
  idle_since_ = SteadyClock::time_point::max();
  request.client_gone = [descriptor = transport_.descriptor()] { return HasHungUp(descriptor); };
  std::optional<HttpResponse> answer;
  const auto start = [&](auto resume) {
    auto shared = std::make_shared<decltype(resume)>(std::move(resume));
    handler_(std::move(request), [&answer, shared](HttpResponse response) {
      answer = std::move(response);
      asio::post(std::move(*shared));
    });
  };
  co_await asio::async_initiate<decltype(asio::use_awaitable), void()>(start, asio::use_awaitable);
  idle_since_ = SteadyClock::now();
  co_return std::move(answer).value();
}

asio::awaitable<bool> Connection::Send(const Exchange& exchange, const HttpResponse& response) {
  std::string header = fmt::format(
      "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: {}\r\n"
      "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n",
      response.status,
      std::string_view(http::obsolete_reason(http::int_to_status(response.status))),
      response.content_type, exchange.stays_open() ? "keep-alive" : "close");
  if (!response.next_part) {
    header +=
        fmt::format("Content-Length: {}\r\n", response.body.size() + response.lasting_body.size());
  } else if (exchange.takes_chunks()) {
    header += "Transfer-Encoding: chunked\r\n";
  }
  for (const auto& [name, value] : response.headers)
    header += fmt::format("{}: {}\r\n", name, value);
  header += "\r\n";

  std::vector<asio::const_buffer> buffers{asio::buffer(header)};
  if (exchange.wants_body()) {
    if (!response.lasting_body.empty()) buffers.push_back(asio::buffer(response.lasting_body));
    for (const auto& chunk : response.body.chunks())
      buffers.emplace_back(chunk.data(), chunk.size());
  }
  transport_.SetDeadline(options_.idle_timeout);
  co_return co_await transport_.Write(buffers);
}

asio::awaitable<bool> Connection::SendInParts(Exchange& exchange, HttpResponse whole) {
  auto response = std::make_shared<HttpResponse>(std::move(whole));
  // Without chunks, only a reset tells the client that the end of the connection is not the file's.
  if (!exchange.takes_chunks()) {
    exchange.EndByClosing();
    transport_.SetResetOnClose(true);
  }
  bool sent = co_await Send(exchange, *response);
  if (sent && exchange.wants_body()) sent = co_await SendParts(exchange, *response);
  if (sent) transport_.SetResetOnClose(false);
  // Letting go of a large temporary file takes time too.
  part_maker_.TrySubmit([spent = std::move(response)] {});
  co_return sent;
}

asio::awaitable<bool> Connection::SendParts(const Exchange& exchange,
                                            const HttpResponse& response) {
  for (bool is_last = false; !is_last;) {
    std::optional<std::string> part = co_await MakePart(response);
    if (!part) co_return false;
    is_last = part->empty();
    if (exchange.takes_chunks()) part = fmt::format("{:x}\r\n{}\r\n", part->size(), *part);
    const asio::const_buffer buffer = asio::buffer(*part);
    transport_.SetDeadline(options_.idle_timeout);
    const bool sent = co_await transport_.Write({&buffer, 1});
    if (!sent) co_return false;
  }
  co_return true;
}

// Nothing, if it failed.
asio::awaitable<std::optional<std::string>> Connection::MakePart(const HttpResponse& response) {
  idle_since_ = SteadyClock::time_point::max();
  std::optional<std::string> part;
  const auto start = [&](auto resume) {
    auto shared = std::make_shared<decltype(resume)>(std::move(resume));
    const auto make = [&part, &response, shared] {
      try {
        part = response.next_part();
      } catch (const std::exception& error) {
        Log(LogLevel::kError, "an answer broke off: {}", error.what());
      }
      asio::post(std::move(*shared));
    };
    if (!part_maker_.TrySubmit(make)) asio::post(std::move(*shared));
  };
  co_await asio::async_initiate<decltype(asio::use_awaitable), void()>(start, asio::use_awaitable);
  idle_since_ = SteadyClock::now();
  co_return part;
}

}  // namespace hostgraph
