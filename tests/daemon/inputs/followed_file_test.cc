#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string>
#include <string_view>

#include "daemon/inputs/follow/line_cutter.h"
#include "daemon/inputs/follow/log_file.h"

namespace hostgraph {
namespace {

class FollowedFile : public testing::Test {
 protected:
  void Append(std::string_view text) const {
    ASSERT_EQ(write(writer_.get(), text.data(), text.size()), std::ssize(text));
  }
  LogFile Open() const {
    return LogFile::Open(fmt::format("/proc/self/fd/{}", writer_.get()), MiB(9), stop_).value();
  }

  Descriptor writer_{memfd_create("log", MFD_CLOEXEC)};
  StopSignal stop_;
};

TEST_F(FollowedFile, MatchesAnOlderMarkThatTookItsHoleForItsHead) {
  Append(std::string(5000, '\0') + "a row\n");
  const LogFile file = Open();
  EXPECT_EQ(file.head(), "a row\n");
  // The CRC-64/XZ of 4096 zeros.
  FileMark mark{.identity = {.head_bytes = 4096, .head_checksum = 0x26d3d39425eaf0a5},
                .read_to = {.offset = 5006}};
  EXPECT_TRUE(file.HasHeadOf(mark));
  mark.read_to.offset = 5000;  // That was the file before this one.
  EXPECT_FALSE(file.HasHeadOf(mark));
}

TEST_F(FollowedFile, TheLongestLineMayEndInTwoWrites) {
  Append(std::string(LineReader::kMaxLineBytes, 'x') + "\r");
  LogFile file = Open();
  LineCutter cutter;
  EXPECT_TRUE(cutter.Next(file, false).value().lines.empty());
  Append("\n");
  EXPECT_EQ(cutter.Next(file, false).value().lines.at(0).text.size(), LineReader::kMaxLineBytes);
}

}  // namespace
}  // namespace hostgraph
