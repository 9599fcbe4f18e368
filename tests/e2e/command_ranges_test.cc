#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/e2e/command_fixture.h"

namespace hostgraph {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

// Host 1 calls another host on each of three days. The window holds only the last call.
class CommandsOnHistory : public CommandFixture {
 protected:
  CommandsOnHistory()
      : CommandFixture(
            {Tcp(0h, Host(1), Host(2)), Tcp(30h, Host(1), Host(3)), Tcp(50h, Host(1), Host(4))}) {}

  Ending Ask(const Words& words) const { return Hostgraph(words, {"--url", daemon_.Url("")}); }

  std::string OnTerminal(const std::string& words) const {
    return RunToEnd({"script", "-qec",
                     fmt::format("'{}' {} --url {}", kProgram, words, daemon_.Url("")),
                     "/dev/null"})
        .output;
  }

  RunningDaemon daemon_{{"replay", capture_, "--set", "window=1h", "--set",
                         "history.dir=" + scratch_.Path("history")}};
};

TEST_F(CommandsOnHistory, StatusTellsWhatIsHeld) {
  EXPECT_EQ(daemon_.Field("/v1/status", "/window_range"), daemon_.Field("/v1/edges", "/range"));
  EXPECT_EQ(daemon_.Field("/v1/status", "/history/range"),
            daemon_.Field("/v1/edges?tier=history", "/range"));
}

TEST_F(CommandsOnHistory, FromReachesIntoHistoryWithoutAWord) {
  const std::string day = Ask({"peers", "10.0.0.1", "--from", "-24h"}).output;
  EXPECT_THAT(day, AllOf(HasSubstr("10.0.0.3"), HasSubstr("10.0.0.4"), Not(HasSubstr("10.0.0.2")),
                         Not(HasSubstr("hostgraph:"))));
  EXPECT_EQ(Ask({"peers", "10.0.0.1", "--from", "-24h", "--tier", "auto"}).output, day);
  EXPECT_THAT(Ask({"peers", "10.0.0.1", "--from", "-24h", "--tier", "window"}).output,
              AllOf(HasSubstr("incomplete"), HasSubstr("it has nothing outside 2024-05-08T")));
}

TEST_F(CommandsOnHistory, AnEndBeforeTheWindowIsLookedUpInHistory) {
  EXPECT_THAT(Ask({"peers", "10.0.0.1", "--to", "-24h"}).output,
              AllOf(HasSubstr("10.0.0.2"), Not(HasSubstr("10.0.0.3"))));
}

TEST_F(CommandsOnHistory, TheBaselineOfChangesReachesIntoHistory) {
  EXPECT_THAT(Ask({"changes", "--from", "-1m", "--change", "gone"}).output,
              AllOf(HasSubstr("10.0.0.2"), HasSubstr("10.0.0.3"), Not(HasSubstr("incomplete"))));
}

TEST_F(CommandsOnHistory, OnlyATerminalIsToldThatHistoryHasMore) {
  EXPECT_THAT(OnTerminal("top"), HasSubstr("reaches back to 2024-05-06T09:00:00Z"));
  EXPECT_THAT(OnTerminal("top --from -24h"),
              AllOf(HasSubstr("10.0.0.3"), Not(HasSubstr("reaches back"))));
  EXPECT_THAT(Ask({"top"}).output, AllOf(HasSubstr("10.0.0.4"), Not(HasSubstr("hostgraph:"))));
}

TEST_F(CommandsOnHistory, TimelineNamesTheTimeThatIsUnknown) {
  EXPECT_THAT(Ask({"timeline", "--from", "2024-05-07", "--tier", "window"}).output,
              testing::ContainsRegex(
                  "from 2024-05-07T00:00:00Z to 2024-05-08T[0-9:]+Z the traffic is unknown"));
  EXPECT_THAT(Ask({"timeline", "--from", "2024-05-07"}).output,
              AllOf(HasSubstr("2024-05-07T15:00"), Not(HasSubstr("unknown"))));
}

TEST_F(CommandsOnHistory, TimelineOfASetOfHostsTakesWholeHours) {
  EXPECT_THAT(Ask({"timeline", "--from", "-24h"}).output, HasSubstr("in steps of 30m"));
  EXPECT_THAT(Ask({"timeline", "--from", "-24h", "--src", "local"}).output,
              HasSubstr("in steps of 1h"));
}

TEST_F(CommandsOnHistory, OverviewShowsZonesAndTheBusiest) {
  EXPECT_THAT(
      Ask({"overview", "--from", "-7d", "-n", "2"}).output,
      AllOf(HasSubstr("local_to_local"), Not(HasSubstr("multicast")), HasSubstr("Services:"),
            HasSubstr("Top hosts, 2 of 4:"), HasSubstr("Top edges, 2 of 3:")));
  EXPECT_THAT(Read({"overview", "--csv"}).output,
              testing::StartsWith(
                  "zone,bytes,packets,connections,services,main_services\nlocal_to_local,"));
}

}  // namespace
}  // namespace hostgraph
