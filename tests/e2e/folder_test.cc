#include <gmock/gmock.h>

#include <filesystem>

#include "synthetic/frames.h"
#include "synthetic/logs.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

TEST(Folder, IsReadWithAllBelowItAndSaysWhatItPassedOver) {
  const Scratch scratch;
  std::filesystem::create_directories(scratch.Path("case/day/sensor"));
  scratch.Write("case/day/sensor/conn.log", synthetic::LogSamples().front().text);
  scratch.Write("case/day/a.pcap", synthetic::Pcap(std::vector{Tcp(3s, Host(5), Host(6))}));
  scratch.Write("case/notes.txt", "call Monday\n");
  scratch.Write("case/day/stats.log", "#fields\tts\tpeer\tmem\n1714986000\tzeek\t9\n");
  std::filesystem::create_directory_symlink(scratch.Path("case"), scratch.Path("case/loop"));

  const RunningDaemon daemon({"replay", scratch.Path("case")});
  EXPECT_EQ(Columns(daemon.Field("/v1/edges", "/items"), {"src", "bytes"}),
            "10.0.0.2 9000, 10.0.0.1 4000, 10.0.0.5 100");
  EXPECT_EQ(Columns(daemon.Field("/v1/status", "/sources"), {"state", "late"}), "done 0");
  EXPECT_THAT(daemon.Field("/v1/status", "/sources/0/format").as_string().c_str(),
              testing::AllOf(HasSubstr("pcap"), HasSubstr("zeek")));
  EXPECT_THAT(daemon.Field("/v1/status", "/sources/0/warning").as_string().c_str(),
              testing::AllOf(HasSubstr("passed over 3 of its 5 files"), HasSubstr("notes.txt"),
                             HasSubstr("day/stats.log")));
}

TEST(Folder, WithoutTrafficIsRefused) {
  const Scratch scratch;
  scratch.Write("notes.txt", "call Monday\n");
  const Ending ending = RunToEnd({kProgram, "top", "-r", scratch.Path("")});
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.output, HasSubstr("no file in it holds traffic"));
}

TEST(Folder, TheNextHoursLogGoesOnFromAHistoryAndTheSameOneIsRefused) {
  const Scratch scratch;
  const auto hour = [&](int number) {
    std::string log = "src,dst,time,duration\n";
    // Its first connection began in the hour before.
    for (int i = -1; i < 20; ++i) log += fmt::format("a,b,{},100\n", (number * 3600) + (i * 170));
    return Words{"replay", scratch.Write(std::to_string(number), log), "--set",
                 "history.dir=" + scratch.Path("history")};
  };
  {
    const RunningDaemon first(hour(1));
  }
  EXPECT_EQ(RunningDaemon(hour(2)).Field("/v1/edges/a/b?tier=history", "/packets"), 42);
  Words again = hour(2);
  again.insert(again.begin(), kProgram);
  again.insert(again.end(), {"--listen", fmt::format("127.0.0.1:{}", FreePort())});
  EXPECT_THAT(RunToEnd(again).output, HasSubstr("history already covers"));
}

}  // namespace
}  // namespace hostgraph
