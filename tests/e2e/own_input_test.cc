#include <gmock/gmock.h>

#include <filesystem>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/folder_content.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

TEST(OwnInput, ExportWritesOverNothingThatItReads) {
  const Scratch scratch;
  const std::string capture =
      scratch.Write("a.pcap", synthetic::Pcap(std::vector{Tcp(0s, Host(1), Host(2))}));
  scratch.Write("c.yaml", "window: all\n");
  scratch.Write("token", "secret\n");
  std::filesystem::create_symlink(capture, scratch.Path("soft"));
  std::filesystem::create_hard_link(capture, scratch.Path("hard"));
  const auto run = [&](const std::string& words) {
    return RunToEnd(
        {"sh", "-c", fmt::format("cd '{}' && '{}' export {}", scratch.Path(""), kProgram, words)});
  };
  const auto before = FolderContent(scratch.Path(""));
  for (const char* words :
       {"-r a.pcap -o a.pcap", "-r a.pcap -o ./a.pcap", "-r a.pcap -o soft", "-r soft -o a.pcap",
        "-r a.pcap -o hard", "-r - -o a.pcap < a.pcap", "-r /dev/stdin -o a.pcap < a.pcap",
        "-r a.pcap >> a.pcap", "-r a.pcap -c c.yaml -o c.yaml",
        "-r a.pcap --token-file token -o token"}) {
    const Ending ending = run(words);
    EXPECT_EQ(ending.status, 2) << words;
    EXPECT_THAT(ending.output, testing::HasSubstr("is the same file as"));
    EXPECT_TRUE(FolderContent(scratch.Path("")) == before) << words;
  }
  EXPECT_EQ(run("-r a.pcap -o token").status, 0);
  EXPECT_THAT(ReadFile(scratch.Path("token")), testing::HasSubstr("10.0.0.1,10.0.0.2"));
}

}  // namespace
}  // namespace hostgraph
