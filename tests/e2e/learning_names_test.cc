#include <gmock/gmock.h>

#include <filesystem>
#include <string>

#include "synthetic/logs.h"
#include "synthetic/name_logs.h"
#include "synthetic/name_messages.h"
#include "tests/e2e/live_fixture.h"

namespace hostgraph {
namespace {

std::string LearntNames(const RunningDaemon& daemon, const std::string& host) {
  return Columns(daemon.Field("/v1/hosts/" + host + "/names", "/items"), {"name", "source"});
}

TEST(LearningNames, AFolderDoesNotPassOverALogThatGaveNames) {
  const Scratch scratch;
  scratch.Write("conn.log", synthetic::LogSamples().front().text);
  scratch.Write("dns.log", synthetic::kZeekDnsLog);
  const RunningDaemon daemon({"replay", scratch.Path("")});
  EXPECT_EQ(LearntNames(daemon, "10.0.0.2"), "nas.example dns");
  EXPECT_EQ(daemon.LogCount("passed over"), 0);
  EXPECT_TRUE(RunningDaemon({"replay", scratch.Path(""), "--set", "names.learn=false"})
                  .Logs("passed over 1 of its 2 files"));
}

TEST(LearningNames, LogsOfNamesAloneGetAWarning) {
  const Scratch scratch;
  EXPECT_TRUE(RunningDaemon({"replay", scratch.Write("dns.log", synthetic::kZeekDnsLog)})
                  .Logs("none states any traffic"));
}

TEST(LearningNames, AFollowedLogGivesNames) {
  const Scratch scratch;
  const RunningDaemon daemon({"run", "--follow", scratch.Path("")});
  scratch.Write("eve.json", synthetic::kSuricataNames);
  EXPECT_TRUE(Eventually([&] { return LearntNames(daemon, "192.0.2.3") == "d.example tls"; }));
}

class LiveNames : public Live {
 protected:
  // A hello whose name lies beyond the usual snap length, and then a packet to wait for.
  static void SendHello(const RunningDaemon& daemon, int vlan_tags = 0) {
    std::string frame = synthetic::TcpFrame({Ip("10.0.0.4"), 40000}, {Ip("192.0.2.5"), 443},
                                            synthetic::TlsHello("a.example", 1000));
    for (int i = 0; i < vlan_tags; ++i)
      frame.insert(12, synthetic::Bytes().U16(0x8100).U16(7).str());
    SendFrames("a1", {frame});
    Send("a1", 1);
    ASSERT_TRUE(
        Eventually([&] { return daemon.Field("/v1/edges/127.0.0.2/127.0.0.3", "/packets") != 0; }));
  }
};

TEST_F(LiveNames, AHelloIsCapturedBeyondItsHeaders) {
  const RunningDaemon daemon(Command({}));
  SendHello(daemon);
  EXPECT_EQ(LearntNames(daemon, "192.0.2.5"), "a.example tls");
}

TEST_F(LiveNames, AlsoBehindVlanTags) {
  for (const int tags : {1, 2}) {
    const RunningDaemon daemon(
        {"run", "-i", "a0", "--set", "resolution=100ms", "--set", "lateness=200ms"});
    SendHello(daemon, tags);
    EXPECT_EQ(LearntNames(daemon, "192.0.2.5"), "a.example tls") << tags;
  }
}

TEST_F(LiveNames, AlsoOnAny) {
  const RunningDaemon daemon({"run", "-i", "any", "--filter", "tcp port 443", "--set",
                              "resolution=100ms", "--set", "lateness=200ms"});
  SendHello(daemon);
  EXPECT_EQ(LearntNames(daemon, "192.0.2.5"), "a.example tls");
}

TEST_F(LiveNames, ButNotWhenLearningIsOff) {
  const RunningDaemon daemon(Command({"--set", "names.learn=false"}));
  SendHello(daemon);
  EXPECT_EQ(LearntNames(daemon, "192.0.2.5"), "");
}

}  // namespace
}  // namespace hostgraph
