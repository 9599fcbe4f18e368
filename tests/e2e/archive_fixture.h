#pragma once

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "daemon/http/client.h"
#include "daemon/http/server.h"
#include "tests/e2e/clickhouse_server.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {

// Two servers, which start out stopped. Sensors and askers use the first.
class ArchiveFixture : public testing::Test {
 protected:
  // Each of `settings` is KEY=VALUE.
  Words Command(Words words, const Words& settings = {}) const {
    words.insert(words.end(),
                 {"--set", "archive.url=" + server().url(), "--set", "archive.interval=100ms"});
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    return words;
  }

  Words Sensor(const std::string& name, const std::string& content, Words settings = {}) {
    settings.push_back("archive.sensor=" + name);
    return Command({"replay", scratch_.Write(fmt::format("file{}", ++files_), content)}, settings);
  }

  std::string History() const { return "history.dir=" + scratch_.Path("history"); }

  Words OnCluster() const {
    return {"archive.cluster=pair",
            fmt::format("archive.servers={},{}", servers_[0].url(), servers_[1].url())};
  }

  // In front of the first server. It answers the requests that `fails` picks with 200 and a code.
  std::unique_ptr<HttpServer> StartProxy(
      uint16_t port, const std::function<bool(const HttpRequest&)>& fails) const {
    const auto serve = [this, fails](const HttpRequest& request, const Responder& respond) {
      if (fails(request)) {
        respond({.headers = {{"X-ClickHouse-Exception-Code", "252"}}});
        return;
      }
      HttpResponse response;
      const auto reply =
          Must(HttpClient().Send({.url = server().url() + request.target, .body = request.body},
                                 [&](std::string_view part) {
                                   response.body.Append(part);
                                   proxied_bytes_ += part.size();
                                   return true;
                                 }));
      response.status = reply.status;
      response.body.Append(reply.error_body);
      respond(std::move(response));
    };
    auto proxy = std::make_unique<HttpServer>(
        HttpServer::Options{.listen = {.address = Ip("127.0.0.1"), .port = port},
                            .tls = nullptr,
                            .idle_timeout = 1min,
                            .max_connections = 8},
        serve);
    Must(proxy->Listen());
    proxy->Start();
    return proxy;
  }

  static bool HasSentAll(const RunningDaemon& sensor) {
    return Eventually([&] {
      const auto status = sensor.Ask("/v1/status");
      const auto* until = status.at_pointer("/archive/sent_until").if_string();
      return until != nullptr &&
             Must(ParseTime(*until)) > Must(ParseTime(status.at("clock").as_string()));
    });
  }

  static bool Fails(const RunningDaemon& sensor) {
    return Eventually([&] { return sensor.Metric("hostgraph_archive_up") == 0; });
  }

  static void Kill(std::optional<RunningDaemon>& daemon) {
    daemon->Kill();
    daemon.reset();
  }

  const ClickHouseServer& server() const { return servers_[0]; }

  Scratch scratch_;
  std::array<ClickHouseServer, 2> servers_;
  int files_ = 0;
  mutable std::atomic<size_t> proxied_bytes_ = 0;  // Of the server's answers.
};

}  // namespace hostgraph
