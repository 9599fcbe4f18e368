#include <gmock/gmock.h>

#include "tests/e2e/command_fixture.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using testing::Not;

class CommandNames : public CommandFixture {
 protected:
  CommandNames()
      : CommandFixture({Tcp(0s, Host(1), Host(2), 1500, 22), Tcp(5s, Host(2), Host(3), 300, 445),
                        Tcp(6s, Host(4), Host(2), 200, 22)}) {}

  Ending Ask(Words words) const {
    words.insert(words.end(), {"-c", settings_});
    return Read(words);
  }

  std::string inventory_ = scratch_.Write(
      "hosts", "10.0.0.1 laptop-7\n10.0.0.2 jump\n10.0.0.3 twin\n10.0.0.4 twin\n10.0.0.9 lab\n");
  std::string settings_ =
      scratch_.Write("c.yaml", "names: {inventory: hosts}\nnetworks: {lab: [10.0.0.4/32]}");
};

TEST_F(CommandNames, StandBesideAddressesAndLastInCsv) {
  EXPECT_THAT(Ask({"top", "edges"}).output,
              HasSubstr("\n10.0.0.1 (laptop-7)  10.0.0.2 (jump)  1.5 kB"));
  const std::string csv = Ask({"top", "edges", "--csv"}).output;
  EXPECT_THAT(csv,
              testing::StartsWith(
                  "src,dst,bytes,packets,first_seen,last_seen,connections,src_name,dst_name\n"));
  EXPECT_THAT(csv, HasSubstr(",1,laptop-7,jump\n"));
  const std::string host = Ask({"host", "10.0.0.1"}).output;
  EXPECT_THAT(host, testing::StartsWith("10.0.0.1 (laptop-7), seen from"));
  EXPECT_THAT(host, HasSubstr("\nnetwork       local\n"));
  EXPECT_THAT(host, HasSubstr("\nNames:\nname      source     first_seen  last_seen\nlaptop-7  "
                              "inventory  -           -\n"));
}

TEST_F(CommandNames, AreListedAndSearched) {
  const std::string listed =
      "host,name,source,first_seen,last_seen\n10.0.0.1,laptop-7,inventory,,\n";
  EXPECT_EQ(Ask({"names", "10.0.0.1", "--csv"}).output, listed);
  EXPECT_EQ(Ask({"names", "top", "--csv"}).output, listed);
  EXPECT_EQ(Ask({"names", "top", "--exact"}).output, "No names.\n");
  EXPECT_THAT(Ask({"names"}).output, HasSubstr("jump"));
}

TEST_F(CommandNames, GoWhereverAHostDoes) {
  for (const auto& [named, plain] : std::vector<std::pair<Words, Words>>{
           {{"host", "Laptop-7"}, {"host", "10.0.0.1"}},
           {{"edge", "laptop-7", "jump"}, {"edge", "10.0.0.1", "10.0.0.2"}},
           {{"trace", "laptop-7", "jump"}, {"trace", "10.0.0.1", "10.0.0.2"}},
           {{"peers", "jump", "--tier", "window", "--from", "09:00"}, {"peers", "10.0.0.2"}},
           {{"subgraph", "laptop-7", "jump"}, {"subgraph", "10.0.0.1", "10.0.0.2"}},
           {{"conversations", "--client", "local, !laptop-7", "--server", "jump"},
            {"conversations", "--client", "10.0.0.4"}},
           {{"match", "laptop-7 =ssh=> ?b -> ?c", "--where", "?b=jump"},
            {"match", "10.0.0.1 -> ?b -> ?c"}},
           {{"match", R"({"edges": [{"src": "?a", "dst": "jump"}], "hosts": {"?a": "!laptop-7"}})"},
            {"match", "?a -> 10.0.0.2", "--where", "?a=10.0.0.4"}}}) {
    const Ending ending = Ask(named);
    EXPECT_EQ(ending.status, 0) << ending.output;
    EXPECT_EQ(ending.output, Ask(plain).output);
    EXPECT_THAT(ending.output, Not(testing::StartsWith("No ")));
  }
}

TEST_F(CommandNames, WithSeveralAddressesListTheChoices) {
  for (const Words& words : {Words{"host", "twin"}, Words{"top", "--within", "jump,twin"}}) {
    const Ending ending = Ask(words);
    ExpectEnding(ending, 2, "'twin' has 2 addresses");
    EXPECT_THAT(ending.output,
                testing::AllOf(HasSubstr("\n10.0.0.3  twin"), HasSubstr("\n10.0.0.4  twin")));
  }
  ExpectEnding(Ask({"host", "laptop"}), 2, "no host has that name; did you mean 'laptop-7'?");
}

TEST_F(CommandNames, OfNetworksAndEdgeListsWin) {
  EXPECT_THAT(Ask({"top", "--within", "lab"}).output, HasSubstr("\n10.0.0.4 (twin)"));
  capture_ =
      scratch_.Write("edges.csv", "src,dst,time,bytes\njump,db,5,70\n10.0.0.1,10.0.0.2,5,40\n");
  EXPECT_THAT(Ask({"peers", "jump"}).output, HasSubstr("\ndb "));
  EXPECT_THAT(Ask({"peers", "laptop-7"}).output, HasSubstr("\n10.0.0.2 (jump) "));
  ExpectEnding(Ask({"host", "nobody"}), 0, "never seen");
}

TEST_F(CommandNames, NeedStandardInputOnlyOnce) {
  EXPECT_EQ(Shell(fmt::format("cat '{}' | \"$0\" host jump -r - -c '{}'", capture_, settings_)),
            Ask({"host", "10.0.0.2"}).output);
  EXPECT_THAT(Shell(fmt::format("cat '{}' | \"$0\" packets laptop-7 jump -r - -c '{}' -o /dev/null",
                                capture_, settings_)),
              HasSubstr("wrote 1 packet "));
}

TEST_F(CommandNames, NeverReorderATerminalsLine) {
  const std::string right_to_left_override{'\xe2', '\x80', '\xae'};
  capture_ = scratch_.Write("edges.csv", "src,dst\na" + right_to_left_override + "b,c\n");
  for (const Words& words : {Words{"top"}, Words{"top", "--csv"}, Words{"top", "--json"},
                             Words{"analytics", "components"}}) {
    const std::string output = Read(words).output;
    EXPECT_THAT(output, HasSubstr(R"(a\u202eb)"));
    EXPECT_THAT(output, Not(HasSubstr(right_to_left_override)));
  }
}

}  // namespace
}  // namespace hostgraph
