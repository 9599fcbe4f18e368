#include "daemon/inputs/follow/log_finder.h"

#include <gtest/gtest.h>

#include "tests/support/scratch.h"

namespace hostgraph {
namespace {

TEST(LogFinder, TellsRotatedNamesFromOtherLogs) {
  for (const char* name : {"fw.log.1", "fw.log.2.gz", "fw.log-20240506.zst", "fw.log.gz",
                           "fw.10:00:00-11:00:00.log.gz", "fw-2024-05-06.log"}) {
    EXPECT_TRUE(IsRotatedName(name, "/var/log/fw.log")) << name;
  }
  for (const char* name : {"fw-2.log", "fw-192.168.10.20.log", "fw-alerts.log", "fw.log.pos",
                           "fw.logins", "dns.log.1", "fw", ""}) {
    EXPECT_FALSE(IsRotatedName(name, "/var/log/fw.log")) << name;
  }
}

TEST(LogFinder, KeepsTheNewestFilesOfAFolder) {
  const Scratch scratch;
  const auto now = std::filesystem::file_time_type::clock::now();
  for (int age = 0; age < 9; ++age) {
    std::filesystem::last_write_time(scratch.Write(std::to_string(age), "text"),
                                     now - std::chrono::hours(age));
  }
  scratch.Write(".hidden", "text");
  const auto found = FindCurrentLogs(scratch.Path(""), 2);
  ASSERT_TRUE(found);
  ASSERT_EQ(found->size(), 2);
  EXPECT_EQ(found->front().path.filename(), "1");
  EXPECT_EQ(found->back().path.filename(), "0");
}

}  // namespace
}  // namespace hostgraph
