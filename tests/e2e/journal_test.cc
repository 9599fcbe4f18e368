#include <gmock/gmock.h>

#include "core/model/text.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

// As systemd does, it names the stream that the command's standard error is.
Words InJournal(const Words& command) {
  Words words{"sh", "-c", R"(JOURNAL_STREAM=$(stat -Lc %d:%i /proc/self/fd/2) exec "$@")", "sh"};
  words.insert(words.end(), command.begin(), command.end());
  return words;
}

TEST(Journal, GetsThePriorityOfEachLine) {
  const Scratch scratch;
  const RunningDaemon daemon({"replay", scratch.Write("two\nlines", "a b 1\nbad\n"), "--set",
                              fmt::format("archive.url=http://127.0.0.1:{}", FreePort())},
                             {.environment = InJournal({})});
  EXPECT_TRUE(daemon.Logs("<6>info: serving on"));
  EXPECT_TRUE(daemon.Logs("<4>warning: " + scratch.Path("two\\x0alines")));
  EXPECT_TRUE(daemon.Logs("<3>error: cannot send to the archive"));
}

TEST(Journal, GetsEveryLineOfAComplaintAsAnError) {
  const Ending ending = RunToEnd(InJournal({kProgram}));
  EXPECT_EQ(ending.status, 2);
  const auto lines = Split(Trim(ending.output), '\n');
  EXPECT_GE(lines.size(), 2);
  for (const std::string_view line : lines) EXPECT_THAT(std::string(line), StartsWith("<3>"));
}

TEST(Journal, AnInheritedVariableChangesNothing) {
  const Scratch scratch;
  RunningDaemon daemon({"replay", scratch.Write("a", "a b\n")},
                       {.environment = {"JOURNAL_STREAM=1:2"}});
  ASSERT_TRUE(daemon.Logs("Z info: serving on"));
  EXPECT_THAT(daemon.process().Output(), testing::Not(HasSubstr("<6>")));
}

}  // namespace
}  // namespace hostgraph
