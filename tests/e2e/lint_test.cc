#include <gmock/gmock.h>

#include <filesystem>

#include "tests/e2e/process.h"

namespace hostgraph {
namespace {

// Runs the include check on a tree in which each first file includes the second.
Ending CheckIncludes(const std::vector<std::pair<std::string, std::string>>& includes) {
  const Scratch tree;
  for (const auto& [file, included] : includes) {
    std::filesystem::create_directories(std::filesystem::path(tree.Path(file)).parent_path());
    tree.Write(file, "#include \"" + included + "\"\n");
  }
  return RunToEnd({SOURCE_DIR "/scripts/check-includes", tree.Path("")});
}

TEST(Lint, FailsOnAnIncludeCycleBetweenSiblingsAtAnyDepth) {
  EXPECT_EQ(
      CheckIncludes({{"x/a/1.h", "x/b/2.h"}, {"x/b/2.h", "x/b/3.h"}, {"x/4.h", "x/a/1.h"}}).status,
      0);
  EXPECT_EQ(CheckIncludes({{"x/a/1.h", "x/2.h"}, {"x/3.h", "x/a/1.h"}}).status, 1);
  const Ending ring =
      CheckIncludes({{"x/a/1.h", "x/b/2.h"}, {"x/b/deep/3.h", "x/c/4.h"}, {"x/c/5.cc", "x/a/6.h"}});
  EXPECT_EQ(ring.status, 1);
  EXPECT_THAT(ring.output, testing::HasSubstr("x/b/deep/3.h includes x/c/4.h"));
}

}  // namespace
}  // namespace hostgraph
