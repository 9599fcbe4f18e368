#include <gmock/gmock.h>

#include <algorithm>
#include <deque>
#include <future>
#include <stdexcept>

#include "config/settings.h"
#include "daemon/api/api.h"
#include "daemon/http/server.h"
#include "synthetic/frames.h"
#include "synthetic/scenarios.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// A server whose /file has one part, and then whatever `rest_` gives.
class AnswerInParts : public testing::Test {
 protected:
  AnswerInParts() {
    Must(server_.Listen());
    server_.Start();
  }

  HttpResponse AnswerTo(const HttpRequest& request) {
    if (request.target == "/other") return HttpResponse::Of("text/plain", "other");
    return {
        .next_part = [this, parts = 0]() mutable { return parts++ == 0 ? "first\n" : rest_(); }};
  }
  std::string Url() const { return fmt::format("http://127.0.0.1:{}", port_); }

  uint16_t port_ = FreePort();
  std::function<std::string()> rest_ = []() -> std::string { throw std::runtime_error("broken"); };
  HttpServer server_{
      {.listen = {.address = Ip("127.0.0.1"), .port = port_},
       .tls = nullptr,
       .idle_timeout = 1min,
       .max_connections = 8},
      [this](const HttpRequest& request, const Responder& respond) { respond(AnswerTo(request)); }};
};

TEST_F(AnswerInParts, APartThatTakesLongHoldsUpNoOtherRequest) {
  std::promise<std::string> last_part;
  rest_ = [part = last_part.get_future().share()] { return part.get(); };
  const RawClient client(port_);
  client.Send("GET /file HTTP/1.1\r\nConnection: close\r\n\r\n");
  EXPECT_THAT(client.ReadUntil("first\n\r\n"), HasSubstr("chunked"));
  EXPECT_EQ(Fetch({.url = Url() + "/other"}).body, "other");
  last_part.set_value("");
  EXPECT_EQ(client.ReadToEnd(), "0\r\n\r\n");
}

TEST_F(AnswerInParts, OneThatBreaksOffFailsInEitherVersionOfHttp) {
  const auto download = [&](const char* version) {
    return RunToEnd({"curl", "-sS", "--noproxy", "*", version, Url() + "/file"}).status;
  };
  EXPECT_NE(download("--http1.1"), 0);
  EXPECT_NE(download("--http1.0"), 0);
}

TEST_F(AnswerInParts, TheCommandKeepsTheOldFileIfTheNewOneBreaksOff) {
  const Scratch scratch;
  const std::string path = scratch.Write("edges.csv", "old");
  const Ending ending = RunToEnd({kProgram, "export", "--url", Url(), "-o", path});
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.output, HasSubstr("broke off"));
  EXPECT_EQ(ReadFile(path), "old");
}

// Its edges would take more than all the memory for queries.
class LargeExport : public testing::Test {
 protected:
#ifdef HOSTGRAPH_SANITIZED
  static constexpr size_t kEdges = 40'000;  // Still more than an export holds, in far less time.
#else
  static constexpr size_t kEdges = 150'000;
#endif

  Words Replay(const Words& settings) const {
    Words command{"replay", capture_,    "--set", "memory_limit=128MiB",
                  "--set",  "window=1s", "--set", "history.dir=" + scratch_.Path("history")};
    for (const std::string& setting : settings) command.insert(command.end(), {"--set", setting});
    return command;
  }

  Scratch scratch_;
  std::string capture_ = scratch_.Write("a.pcap", synthetic::Pcap(synthetic::Flood(kEdges)));
};

TEST_F(LargeExport, OfTheHistoryNeedsNeitherTimeNorMemory) {
  RunningDaemon daemon(Replay({"http.query_timeout=1ms"}));
  const std::string path = scratch_.Path("edges.dot");
  const Ending ending =
      RunToEnd({kProgram, "export", "--url", daemon.Url(""), "--tier", "history", "-o", path});
  EXPECT_EQ(ending.output, "");
  EXPECT_EQ(std::ranges::count(ReadFile(path), '\n'), 2 + (kEdges + 1) + kEdges);
  const Reply of_one_host =
      daemon.Send("/v1/edges?format=csv&tier=history&dst=" + synthetic::kFloodVictim.ToString());
  EXPECT_EQ(std::ranges::count(of_one_host.body, '\n'), 1 + kEdges);
#ifndef HOSTGRAPH_SANITIZED
  EXPECT_LE(daemon.process().PeakMemory(), MiB(128));
#endif
}

TEST_F(LargeExport, WithoutTemporaryFilesIsRefusedButASmallOneIsNot) {
  const RunningDaemon daemon(Replay({}), {.environment = {"TMPDIR=/proc"}});
  const Reply refusal = daemon.Send("/v1/edges?format=csv&tier=history");
  EXPECT_EQ(refusal.status, 503);
  EXPECT_THAT(refusal.body, HasSubstr("$TMPDIR"));
  EXPECT_EQ(daemon.Send("/v1/edges?format=csv").status, 200);
}

TEST(SlowClients, TakeOnlyTheirPlacesAmongExports) {
  const Scratch scratch;
  const RunningDaemon daemon({"replay",
                              scratch.Write("a.pcap", synthetic::Pcap(synthetic::Flood(40'000))),
                              "--set", "http.query_timeout=1m", "--set", "http.idle_timeout=5m"});
  std::deque<RawClient> stalled;
  for (size_t i = 0; i < Api::kMaxOpenExports; ++i) {
    stalled.emplace_back(daemon.port()).Send("GET /v1/edges?format=graphml HTTP/1.0\r\n\r\n");
    EXPECT_THAT(stalled.back().ReadUntil("\r\n\r\n"), HasSubstr("200 OK"));
  }
  const std::string one_more = "/v1/edges?format=csv&limit=1";
  EXPECT_THAT(daemon.Send(one_more).body, HasSubstr("exports are under way"));
  EXPECT_EQ(daemon.Field("/v1/edges", "/total"), 40'000);
  stalled.pop_back();
  EXPECT_TRUE(Eventually([&] { return daemon.Send(one_more).status == 200; }));
}

}  // namespace
}  // namespace hostgraph
