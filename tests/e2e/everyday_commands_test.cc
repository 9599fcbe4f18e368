#include <gmock/gmock.h>

#include "core/model/text.h"
#include "tests/e2e/command_fixture.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using testing::Not;

class EverydayCommands : public CommandFixture {
 protected:
  EverydayCommands()
      : CommandFixture({Tcp(0s, Host(1), Host(2), 1500, 22),
                        ReplyTo(Tcp(1s, Host(1), Host(2), 100, 22)),
                        WithSignal(Tcp(2s, Host(3), Host(2), 60, 22), Signal::kSyn),
                        Tcp(5s, Host(2), Host(3), 300, 445), Tcp(6s, Host(3), Host(1), 200, 80),
                        Tcp(600s, Host(1), Ip("203.0.113.9"), 700, 443),
                        Tcp(601s, Host(1), Host(2), 400, 22)}) {}
};

TEST_F(EverydayCommands, ConversationsKeepTheRepliesOfConnectedOnes) {
  EXPECT_EQ(Read({"conversations", "--service", "ssh"}).output,
            "client    server    service         sent  received  connections   first_seen          "
            "  last_seen\n"
            "10.0.0.1  10.0.0.2  tcp/22 (ssh)  1.9 kB     100 B  1             "
            "2024-05-06T09:00:00Z  2024-05-06T09:10:01Z\n"
            "10.0.0.3  10.0.0.2  tcp/22 (ssh)    60 B       0 B  1 unanswered  "
            "2024-05-06T09:00:02Z  2024-05-06T09:00:02Z\n");
  EXPECT_EQ(
      Read({"conversations", "--service", "ssh", "--connected", "--csv"}).output,
      "client,server,service,sent_bytes,sent_packets,received_bytes,received_packets,answered,"
      "refused,unanswered,unknown,first_seen,last_seen,client_name,server_name,service_name\n"
      "10.0.0.1,10.0.0.2,tcp/"
      "22,1900,2,100,1,1,0,0,0,2024-05-06T09:00:00Z,2024-05-06T09:10:01Z,,,ssh\n");
  EXPECT_THAT(Read({"services", "--connected", "--csv"}).output,
              HasSubstr("\ntcp/22,2000,3,1,1,1,ssh\n"));
  EXPECT_EQ(Read({"services", "10.0.0.2", "--direction", "in", "--connected", "--csv"}).output,
            "service,bytes,packets,connections,service_name\ntcp/22,1900,2,1,ssh\n");
}

TEST_F(EverydayCommands, ChangesSayWhatTheyComparedWith) {
  const std::string changes = Read({"changes", "--from", "09:05", "--change", "new"}).output;
  EXPECT_THAT(changes, HasSubstr("\nnew     10.0.0.1  203.0.113.9  tcp/443 (https)"));
  EXPECT_THAT(changes, Not(HasSubstr("ssh")));
  EXPECT_THAT(changes, HasSubstr("baseline from 2024-05-06T09:00:00Z to 2024-05-06T09:05:00Z"));
  ExpectEnding(Read({"changes", "--from", "-24h"}), 0, "the baseline is empty");
  ExpectEnding(Read({"changes"}), 2, "Give --from");
}

TEST_F(EverydayCommands, TheTimelineChoosesItsStep) {
  EXPECT_EQ(Read({"timeline", "--csv"}).output,
            "hostgraph: in steps of 30s; --step gives "
            "others\ntime,bytes,packets,connections\n2024-05-06T09:00:00Z,2160,5,4\n2024-05-06T09:"
            "10:00Z,1100,2,1\n");
  EXPECT_THAT(
      Read({"timeline", "--dst", "internet", "--step", "1h"}).output,
      HasSubstr("\n2024-05-06T09:00:00Z  700 B        1            1  ####################\n"));
}

TEST_F(EverydayCommands, AskAboutTheGraphsShape) {
  const auto csv = [&](Words words) {
    words.emplace_back("--csv");
    return Read(words).output;
  };
  EXPECT_EQ(csv({"analytics", "triangles"}), "triangles\n1\n");
  EXPECT_EQ(csv({"analytics", "components"}),
            "size,hosts\n4,10.0.0.1 10.0.0.2 10.0.0.3 203.0.113.9\n");
  EXPECT_THAT(csv({"analytics", "pagerank", "--iterations", "0"}), HasSubstr("\n10.0.0.1,0.25,\n"));
  EXPECT_THAT(Read({"analytics", "betweenness", "--source", "10.0.0.2"}).output,
              HasSubstr("\n10.0.0.1     1.000000\n"));
  EXPECT_THAT(csv({"triangles", "10.0.0.1"}), HasSubstr("\n10.0.0.1,10.0.0.2,10.0.0.3,,,\n"));
  EXPECT_EQ(csv({"subgraph", "10.0.0.1", "10.0.0.2", "10.0.0.2", "10.0.0.3"}),
            "bytes,packets,connections\n2200,3,2\n");
  EXPECT_EQ(csv({"periods", "10.0.0.1", "10.0.0.2", "10.0.0.2", "10.0.0.3", "--hold", "8s"}),
            "from,to\n2024-05-06T09:00:05Z,2024-05-06T09:00:08Z\n");
  EXPECT_THAT(csv({"networks", "-c", scratch_.Write("c.yaml", "networks: {lab: [10.9.0.0/16]}")}),
              HasSubstr("\nlab,10.9.0.0/16,settings\nlocal,10.0.0.0/8,built in\n"));
  ExpectEnding(Read({"subgraph", "10.0.0.1"}), 2, "'10.0.0.1' has no receiver");
  ExpectEnding(Read({"analytics", "rank"}), 2, "is not pagerank");
}

TEST_F(EverydayCommands, ContactsComeFromADaemonsHistory) {
  const RunningDaemon daemon(
      {"replay", capture_, "--set", "history.dir=" + scratch_.Path("history")});
  EXPECT_TRUE(Eventually([&] {
    return Hostgraph({"contacts", "10.0.0.1", "10.0.0.2", "--csv", "--url", daemon.Url("")})
               .output.find("10.0.0.1,10.0.0.2,true,2024-05-06T09:00:00Z,") != std::string::npos;
  }));
  ExpectEnding(Hostgraph({"sensors", "--url", daemon.Url("")}), 2, "archive");
}

TEST_F(EverydayCommands, HostShowsServicesAndPeers) {
  EXPECT_THAT(Read({"host", "10.0.0.2", "-n", "1"}).output,
              HasSubstr("\nServices that it offers:\nservice        bytes  packets  connections  "
                        "clients\ntcp/22 (ssh)  2.0 kB        3            1        1\n"
                        "\nServices that it uses:\nservice        bytes  packets  connections  "
                        "servers\ntcp/445 (smb)  300 B        1            1        1\n"
                        "\nSent to, 1 of 2:\nhost      bytes  packets  connections\n10.0.0.3  300 "
                        "B        1            1\n"
                        "\nReceived from, 1 of 2:\nhost       bytes  packets  "
                        "connections\n10.0.0.1  1.9 kB        2            1\n"));
}

TEST_F(EverydayCommands, EdgeTakesALimit) {
  capture_ =
      scratch_.Write("b.pcap", synthetic::Pcap(std::vector{Tcp(0s, Host(1), Host(2), 100, 22),
                                                           Tcp(0s, Host(1), Host(2), 900, 80)}));
  EXPECT_EQ(Read({"edge", "10.0.0.1", "10.0.0.2", "-n", "1", "--csv"}).output,
            "service,bytes,packets,connections,service_name\ntcp/80,900,1,1,http\nhostgraph: 1 of "
            "2 services; --limit gives more\n");
  ExpectEnding(Read({"edge", "10.0.0.1", "10.0.0.2", "-n", "few"}), 2, "--limit: 'few'");
}

TEST_F(EverydayCommands, EventsSayWhenNoWatchIsLoaded) {
  const std::string settings =
      scratch_.Write("c.yaml", "watches: {login: {edges: '?a =ssh=> ?b', within: 1m}}");
  ExpectEnding(Read({"events"}), 0, "no watch is loaded");
  EXPECT_THAT(Read({"events", "--kind", "first_contact"}).output, Not(HasSubstr("no watch")));
  EXPECT_THAT(Read({"events", "-c", settings}).output,
              testing::AllOf(HasSubstr("?a=10.0.0.1"), Not(HasSubstr("no watch"))));
  ExpectEnding(Read({"events", "-c", settings, "--watch", "logon"}), 0,
               "no watch called 'logon' is loaded, only login");
}

TEST_F(EverydayCommands, AMistypedOneGetsASuggestion) {
  ExpectEnding(Read({"sevrices"}), 2, "did you mean 'services'?");
  ExpectEnding(Read({"conv"}), 2, "did you mean 'conversations'?");
  ExpectEnding(Hostgraph({capture_}), 2, "use 'replay FILE'");
}

TEST_F(EverydayCommands, ThoseOfTheManualWorkAsWritten) {
  const std::string page = ReadFile(SOURCE_DIR "/docs/questions.md");
  size_t count = 0;
  for (const std::string_view part : Split(page, '`')) {
    if (!part.starts_with("hostgraph ")) continue;
    ++count;
    const Ending ending =
        RunToEnd({"sh", "-c", fmt::format("{}/{} -r '{}'", BUILD_DIR, part, capture_)});
    EXPECT_EQ(ending.status, 0) << part << ending.output;
  }
  EXPECT_GE(count, 5);
}

}  // namespace
}  // namespace hostgraph
