#include "daemon/http/server.h"

#include <gmock/gmock.h>

#include <deque>
#include <future>

#include "core/query/memory_pool.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

// Echoes each request, except that it hands /hold to the test.
class Server : public testing::Test {
 protected:
  void Start(Duration idle_timeout = 1min, size_t max_connections = 8) {
    server_ = std::make_unique<HttpServer>(
        HttpServer::Options{.listen = {.address = Ip("127.0.0.1"), .port = port_},
                            .tls = nullptr,
                            .idle_timeout = idle_timeout,
                            .max_connections = max_connections,
                            .body_memory = &memory_},
        [this](HttpRequest request, Responder respond) {
          if (request.target == "/hold") {
            held_.set_value({std::move(request), std::move(respond)});
          } else {
            respond(HttpResponse::Of("text/plain",
                                     fmt::format("<{} {}>", request.target, request.body)));
          }
        });
    Must(server_->Listen());
    server_->Start();
  }

  std::string Exchange(std::string_view request) const {
    const RawClient client(port_);
    client.Send(request);
    return client.ReadToEnd();
  }

  uint16_t port_ = FreePort();
  MemoryPool memory_{KiB(100)};
  std::unique_ptr<HttpServer> server_;
  std::promise<std::pair<HttpRequest, Responder>> held_;
};

TEST_F(Server, KeepsAConnectionForPipelinedAndChunkedRequests) {
  Start();
  const std::string replies = Exchange(
      "GET /a HTTP/1.1\r\n\r\n"
      "POST /b HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n"
      "HEAD /c HTTP/1.1\r\nConnection: close\r\n\r\n");
  EXPECT_THAT(replies, HasSubstr("</a >HTTP/1.1 200"));
  EXPECT_THAT(replies, HasSubstr("</b hello>HTTP/1.1 200"));
  EXPECT_THAT(replies, EndsWith("\r\n\r\n"));
}

TEST_F(Server, AsksForTheBodyWhenTheClientWaits) {
  Start();
  const RawClient client(port_);
  client.Send("POST /a HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
  EXPECT_THAT(client.ReadUntil("\r\n\r\n"), StartsWith("HTTP/1.1 100"));
  client.Send("ok");
  EXPECT_THAT(client.ReadUntil(">"), EndsWith("</a ok>"));
}

TEST_F(Server, RefusesWhatIsTooLargeOrNotHttp) {
  Start();
  const auto post = [](size_t bytes) {
    return fmt::format("POST / HTTP/1.1\r\nContent-Length: {}\r\n\r\n{}", bytes,
                       std::string(bytes, 'x'));
  };
  EXPECT_THAT(Exchange(post(HttpServer::kMaxBodyBytes + 1)), StartsWith("HTTP/1.1 413"));
  EXPECT_THAT(Exchange(post(KiB(200))), StartsWith("HTTP/1.1 503"));
  EXPECT_THAT(Exchange("GET /" + std::string(KiB(20), 'x')), StartsWith("HTTP/1.1 431"));
  std::string many_fields = "GET / HTTP/1.1\r\n";
  for (int i = 0; i < 5000; ++i) many_fields += "A: b\r\n";
  EXPECT_THAT(Exchange(many_fields + "\r\n"), StartsWith("HTTP/1.1 431"));
  EXPECT_THAT(Exchange("\x16\x03\x01 hello\r\n\r\n"), StartsWith("HTTP/1.1 400"));
  EXPECT_EQ(server_->refusals().requests, 5);
}

TEST_F(Server, ClosesAConnectionThatNeverFinishesItsRequest) {
  Start(/*idle_timeout=*/100ms);
  EXPECT_EQ(Exchange("GET / HTT"), "");
}

TEST_F(Server, IdleClientsCannotLockOthersOut) {
  Start();
  std::deque<RawClient> idle;
  for (int i = 0; i < 20; ++i) idle.emplace_back(port_);
  EXPECT_THAT(Exchange("GET /a HTTP/1.0\r\n\r\n"), EndsWith("</a >"));
  EXPECT_EQ(idle.front().ReadToEnd(), "");
  EXPECT_EQ(server_->refusals().connections, 13);
}

TEST_F(Server, KeepsABusyConnectionAndTellsWhenItsClientLeaves) {
  Start(1min, /*max_connections=*/1);
  auto client = std::make_unique<RawClient>(port_);
  client->Send("GET /hold HTTP/1.1\r\n\r\n");
  const auto held = held_.get_future().get();
  EXPECT_EQ(RawClient(port_).ReadToEnd(), "");
  EXPECT_FALSE(held.first.client_gone());
  client.reset();
  EXPECT_TRUE(Eventually(held.first.client_gone));
  held.second({});
}

}  // namespace
}  // namespace hostgraph
