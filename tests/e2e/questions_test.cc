#include <gmock/gmock.h>

#include <algorithm>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// A call with a reply, each minute from `first` to before `end`.
void AddCalls(std::vector<Packet>& packets, int first, int end, Address client, Address server,
              uint16_t port) {
  for (int minute = first; minute < end; ++minute) {
    Packet call = Tcp(minute * 1min, client, server, 100, port);
    call.src_port = static_cast<uint16_t>(40000 + minute);
    Packet reply = ReplyTo(call);
    reply.traffic.bytes = 1000;
    packets.insert(packets.end(), {call, reply});
  }
}

class Questions : public testing::Test {
 protected:
  Words Replay(Words more) {
    std::vector<Packet> packets;
    AddCalls(packets, 0, 20, Host(1), Ip("192.0.2.1"), 443);
    AddCalls(packets, 0, 5, Host(1), Host(9), 22);
    AddCalls(packets, 16, 20, Host(2), Host(9), 22);
    std::ranges::stable_sort(packets, {}, &Packet::time);
    more.insert(more.begin(), {"replay", scratch_.Write("a.pcap", synthetic::Pcap(packets))});
    return more;
  }

  Scratch scratch_;
};

TEST_F(Questions, ConversationsServicesAndChangesComeFromTheWindowAndTheHistory) {
  const RunningDaemon daemon(Replay({"--set", "history.dir=" + scratch_.Path("history")}));
  for (const char* tier : {"window", "history"}) {
    const auto list = [&](std::string_view target, const Words& names) {
      return Columns(daemon.Field(fmt::format("/v1/{}&tier={}", target, tier), "/items"), names);
    };
    EXPECT_EQ(list("conversations?server=local&sort=last_seen", {"client", "server", "name"}),
              "10.0.0.2 10.0.0.9 ssh, 10.0.0.1 10.0.0.9 ssh");
    EXPECT_EQ(list("conversations?host=10.0.0.1&service=!ssh", {"server"}), "192.0.2.1");
    EXPECT_EQ(list("services?client=local", {"name", "bytes", "connections", "clients", "servers"}),
              "https 22000 20 1 1, ssh 9900 9 2 1");
    EXPECT_EQ(list("changes?from=09:10", {"change", "client"}), "gone 10.0.0.1, new 10.0.0.2");
    EXPECT_EQ(list("changes?from=09:10&change=new", {"client"}), "10.0.0.2");
    EXPECT_EQ(list("hosts?within=internet", {"host"}), "192.0.2.1");
  }
  const auto first = daemon.Field("/v1/conversations", "/items/0");
  EXPECT_EQ(first.at("received"), Json(R"({"bytes": 20000, "packets": 20})"));
  EXPECT_EQ(first.at_pointer("/connections/answered"), 20);
  const std::string pattern = R"({"edges": "?a =ssh=> ?b", "hosts": {"?a": "local,!10.0.0.1"}})";
  EXPECT_EQ(daemon.Ask("/v1/match", pattern).at("total"), 1);
}

TEST_F(Questions, AnIcmpErrorIsNoCall) {
  const RunningDaemon daemon(
      {"replay", scratch_.Write("a.csv",
                                "src,dst,protocol,src_port,dst_port\n10.0.0.1,192.0.2.1,icmp,0,3."
                                "3\n10.0.0.1,10.0.0.2,tcp,40000,22\n")});
  const auto clients = [&](const std::string& target) {
    return Columns(daemon.Field(target, "/items"), {"client"});
  };
  EXPECT_EQ(clients("/v1/conversations"), "10.0.0.1, 192.0.2.1");
  EXPECT_EQ(clients("/v1/conversations?called=true"), "10.0.0.1");
}

TEST_F(Questions, NamesFromAnEdgeListStandInSets) {
  const RunningDaemon daemon({"replay", scratch_.Write("a.txt", "local b\nb c\n10.0.0.1 c\n")});
  const auto sources = [&](const char* set) {
    return Columns(daemon.Field(fmt::format("/v1/edges?src={}", set), "/items"), {"src"});
  };
  EXPECT_EQ(sources("local"), "local");
  EXPECT_EQ(sources("b,unseen"), "b");
  EXPECT_EQ(sources("unseen"), "");
  for (const char* host : {"local", "unseen", "!x"})
    EXPECT_EQ(RunToEnd({kProgram, "host", host, "--url", daemon.Url("")}).status, 0) << host;
  EXPECT_EQ(daemon.Field("/v1/edges?src=!unseen", "/total"), 3);
  EXPECT_EQ(Columns(daemon.Field("/v1/hosts?within=local", "/items"), {"host"}), "10.0.0.1");
  EXPECT_EQ(daemon.Send("/v1/hosts?within=10.0.0.0/33").status, 400);
}

TEST_F(Questions, ChangesAreNotCompleteIfTheirBaselineIsGone) {
  const RunningDaemon daemon(Replay({"--set", "window=10m"}));
  const auto answer = daemon.Ask("/v1/changes?baseline_from=09:00&from=09:15");
  EXPECT_EQ(answer.at("complete"), false);
  EXPECT_EQ(answer.at_pointer("/baseline/to"), "2024-05-06T09:15:00Z");
  EXPECT_EQ(daemon.Field("/v1/changes?baseline_from=09:12&from=09:15", "/complete"), true);
  EXPECT_EQ(RunningDaemon(Replay({})).Field("/v1/changes?from=-24h", "/complete"), false);
  EXPECT_THAT(daemon.Send("/v1/changes").body, HasSubstr("give from"));
  EXPECT_THAT(daemon.Send("/v1/services?client=lan").body, HasSubstr("client: 'lan' is not"));
}

}  // namespace
}  // namespace hostgraph
