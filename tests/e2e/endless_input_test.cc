#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>
#include <string>

#include "config/settings.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

class EndlessInput : public testing::Test {
 protected:
  std::string Packed(const std::string& content) const {
    const Ending packed = RunToEnd({"bzip2", "-1"}, scratch_.Write("plain", content));
    EXPECT_EQ(packed.status, 0);
    return packed.output;
  }

  static std::string Repeated(const std::string& unit, size_t times) {
    std::string text;
    for (size_t i = 0; i < times; ++i) text += unit;
    return text;
  }

  // Packed twice, a few kilobytes hold terabytes: one block of the file outlasts any test.
  std::string WriteEndless(const std::string& start, const std::string& unit) const {
    const std::string inner = Packed(Repeated(unit, MiB(1) / unit.size()));
    return scratch_.Write("endless",
                          Packed(Packed(start)) + Repeated(Packed(Repeated(inner, 2000)), 1000));
  }

  static Words Replay(const std::string& path) {
    return {kProgram, "replay", path, "--listen", fmt::format("127.0.0.1:{}", FreePort())};
  }

  // Once it has opened the file, it has taken over its signals.
  static void ExpectToStop(const std::string& path) {
    Process process(Replay(path));
    ASSERT_TRUE(Eventually([&] {
      std::error_code gone;
      for (const auto& open :
           std::filesystem::directory_iterator(fmt::format("/proc/{}/fd", process.pid()), gone)) {
        if (std::filesystem::equivalent(open.path(), path, gone)) return true;
      }
      return false;
    })) << process.Output();
    process.Signal(SIGTERM);
    ASSERT_TRUE(Eventually([&] { return !process.IsRunning(); }));
    EXPECT_EQ(process.Wait(), 0) << process.Output();
  }

  Scratch scratch_;
};

TEST_F(EndlessInput, ALineBeforeAnyRowIsRefused) {
  for (const std::string start : {"", "src,dst\n", "# "}) {
    const Ending ending = RunToEnd(Replay(WriteEndless(start, "a")));
    EXPECT_EQ(ending.status, 1);
    EXPECT_THAT(ending.output, HasSubstr("longer than 65536 bytes"));
  }
}

TEST_F(EndlessInput, ALineAfterRowsEndsTheFileWithAWarning) {
  for (const size_t rows : {1U, 500U}) {
    const RunningDaemon daemon({"replay", WriteEndless(Repeated("a b\n", rows), "a")});
    EXPECT_EQ(daemon.Field("/v1/status", "/totals/packets"), rows);
    EXPECT_THAT(daemon.Field("/v1/status", "/sources/0/warning").as_string().c_str(),
                HasSubstr(fmt::format("line {} has not ended after 16 MiB", rows + 1)));
  }
}

TEST_F(EndlessInput, ALineInUtf16IsRefusedToo) {
  const Ending ending = RunToEnd(Replay(WriteEndless("\xff\xfe", std::string("a\0", 2))));
  EXPECT_EQ(ending.status, 1);
  EXPECT_THAT(ending.output, HasSubstr("longer than 65536 bytes"));
}

// Such as the hole that a crash or a rotation leaves in a log.
TEST_F(EndlessInput, APlainFileIsReadPastALineOfAnyLength) {
  const std::string rows = Repeated("a b\n", 200);
  const RunningDaemon daemon(
      {"replay", scratch_.Write("holed", rows + std::string(MiB(17), 'x') + "\n" + rows)});
  EXPECT_EQ(daemon.Field("/v1/status", "/totals/packets"), 400);
  EXPECT_EQ(daemon.Field("/v1/status", "/totals/skipped/bad_row"), 1);
}

TEST_F(EndlessInput, CommentsAndBlankLinesDoNotDelayAStop) {
  for (const std::string unit : {"\n", "# note\n"}) {
    const std::string path = WriteEndless("a b\n", unit);
    const RunningDaemon daemon({"replay", path}, {.state = "reading"});  // It must exit cleanly.
  }
}

// These are read before the daemon serves.
TEST_F(EndlessInput, PaddingDoesNotDelayAStop) {
  ExpectToStop(WriteEndless("", synthetic::Pcap({})));
  ExpectToStop(scratch_.Write(
      "zeros", Packed(Packed("a b\n")) + Repeated(Packed(std::string(MiB(16), '\0')), 5000)));
}

}  // namespace
}  // namespace hostgraph
