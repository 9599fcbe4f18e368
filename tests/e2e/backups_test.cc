#include <gmock/gmock.h>
#include <sched.h>
#include <sys/mount.h>

#include <filesystem>

#include "core/model/text.h"
#include "daemon/storage/history/database.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/folder_content.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

// A store from 2024, with 300 edges in ticks of two seconds.
class OldStore : public testing::Test {
 protected:
  void SetUp() override {
    std::vector<Packet> packets;
    for (uint32_t i = 0; i < 300; ++i) packets.push_back(Tcp(i * 1s, Host(1 + i), Host(0)));
    const RunningDaemon writer({"replay", scratch_.Write("a.pcap", synthetic::Pcap(packets)), "-c",
                                settings_, "--set", "history.dir=" + dir_});
  }

  static boost::json::value EdgesIn(const std::string& folder) {
    return RunningDaemon({"open", folder}, {.state = "done"})
        .Field("/v1/edges?tier=history", "/total");
  }

  // The unit's own command, with its paths moved into the scratch folder.
  Words UnitCommand(const std::string& settings) const {
    const std::string unit = ReadFile(SOURCE_DIR "/systemd/hostgraph.service");
    const size_t start = unit.find(" run ", unit.find("ExecStart=")) + 1;
    const std::string line = unit.substr(start, unit.find('\n', start) - start);
    Words words;
    for (const std::string_view word : Split(line, ' ')) words.emplace_back(word);
    std::ranges::replace(words, std::string("/etc/hostgraph/hostgraph.yaml"),
                         scratch_.Write("unit.yaml", settings));
    std::ranges::replace(words, std::string("/var/lib/hostgraph"), scratch_.Path("state"));
    words.insert(words.end(), {"--flows", fmt::format("127.0.0.1:{}", FreePort())});
    return words;
  }

  Scratch scratch_;
  std::string dir_ = scratch_.Path("history");
  std::string copy_ = scratch_.Path("copy");
  std::string settings_ = scratch_.Write("c.yaml", "resolution: 2s\n");
};

TEST_F(OldStore, OpenServesItAtItsOwnTimeAndResolutionAndChangesNothing) {
  const auto before = FolderContent(dir_);
  {
    const std::string other =
        scratch_.Write("other.yaml", "resolution: 1s\nhistory: {dir: elsewhere, retention: 1s}\n");
    const RunningDaemon daemon({"open", dir_, "-c", other}, {.state = "done"});
    EXPECT_EQ(daemon.Field("/v1/status", "/clock"), "2024-05-06T09:04:58Z");
    EXPECT_EQ(daemon.Field("/v1/edges", "/total"), 300);
    EXPECT_EQ(daemon.Field("/v1/edges?tier=history&from=-1h", "/total"), 300);
    EXPECT_EQ(daemon.Field("/v1/contacts/10.0.0.1/10.0.0.0", "/seen"), true);
    EXPECT_EQ(EdgesIn(dir_), 300);  // A second reader.
  }
  EXPECT_TRUE(FolderContent(dir_) == before);
  EXPECT_EQ(RunToEnd({kProgram, "open", copy_}).status, 1);
  EXPECT_FALSE(fs::exists(copy_));
}

TEST_F(OldStore, OpenReadsFormat1FromAReadOnlyFileSystem) {
  fs::copy(SOURCE_DIR "/tests/fixtures/history-format-1", copy_, fs::copy_options::recursive);
  if (unshare(CLONE_NEWNS) != 0 ||
      mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0 ||
      mount(copy_.c_str(), copy_.c_str(), nullptr, MS_BIND, nullptr) != 0) {
    GTEST_SKIP() << "mounting a folder read-only needs root";
  }
  EXPECT_EQ(mount(nullptr, copy_.c_str(), nullptr, MS_BIND | MS_REMOUNT | MS_RDONLY, nullptr), 0);
  EXPECT_EQ(EdgesIn(copy_), 3);
  Words writing = UnitCommand("history: {dir: copy}\n");
  writing.insert(writing.begin(), kProgram);
  EXPECT_THAT(RunToEnd(writing).output, HasSubstr("ReadWritePaths="));
  umount2(copy_.c_str(), MNT_DETACH);
}

TEST_F(OldStore, UnderTheUnitTheSettingsNameItAndItIsNotErased) {
  {
    const RunningDaemon daemon(
        UnitCommand("resolution: 2s\nlateness: 0s\nhistory: {dir: history}\n"));
    EXPECT_TRUE(daemon.Logs("was past history.retention (7d) after a pause. It stays until"));
    EXPECT_TRUE(Eventually([&] {
      return !daemon.Field("/v1/status", "/history/saved_until").as_string().starts_with("2024");
    }));
  }
  EXPECT_EQ(EdgesIn(dir_), 300);
  EXPECT_FALSE(fs::exists(scratch_.Path("state")));
}

TEST_F(OldStore, UnderTheUnitSettingsThatNameNoneKeepTheStateFolder) {
  for (const char* settings : {"history:\n  # dir: \"\"\n", "history: {dir: \"\"}\n"}) {
    const RunningDaemon daemon(UnitCommand(settings));
    EXPECT_TRUE(fs::exists(scratch_.Path("state/FORMAT")));
    fs::rename(scratch_.Path("state"), scratch_.Path(std::to_string(daemon.port())));
  }
}

TEST_F(OldStore, ABackupNeedsFewerDescriptorsThanThereAreTableFiles) {
  {
    Database database({.path = dir_ + "/db"});
    for (int i = 0; i < 100; ++i) {
      Changes changes;
      changes.Put(Table::kState, fmt::format("z{:03}", i), "a kind of key from a later version");
      database.Commit(changes);
      database.Flush();
    }
  }
  ASSERT_GT(FilesNamed(dir_, ".sst").size(), 90);
  const Ending made =
      RunToEnd({"prlimit", "--nofile=48", kProgram, "backup", "--dir", dir_, copy_});
  ASSERT_EQ(made.status, 0) << made.output;
  EXPECT_EQ(EdgesIn(copy_), 300);
}

TEST_F(OldStore, AKilledBackupIsNoHistoryAndDoesNotBlockTheNext) {
  // SIGXFSZ ends it at the first file that is larger than this.
  const Ending killed =
      RunToEnd({"prlimit", "--fsize=1000", "--core=0", kProgram, "backup", "--dir", dir_, copy_});
  ASSERT_GT(killed.status, 128) << killed.output;
  EXPECT_THAT(RunToEnd({kProgram, "open", copy_}).output, HasSubstr("did not finish"));
  const Ending made = RunToEnd({kProgram, "backup", "--dir", dir_, copy_});
  ASSERT_EQ(made.status, 0) << made.output;
  EXPECT_EQ(EdgesIn(copy_), 300);
}

TEST_F(OldStore, TheMarkOfAnUnfinishedBackupLetsNoHistoryBeErased) {
  fs::copy(dir_, copy_, fs::copy_options::recursive);
  scratch_.Write("copy/COPY.unfinished", "");
  EXPECT_THAT(RunToEnd({kProgram, "backup", "--dir", dir_, copy_}).output,
              HasSubstr("is not empty"));

  const std::string outer = scratch_.Path("outer");
  fs::create_directory(outer);
  scratch_.Write("outer/COPY.unfinished", "");
  fs::rename(dir_, outer + "/db");
  EXPECT_EQ(RunToEnd({kProgram, "backup", "--dir", outer + "/db", outer}).status, 1);
  EXPECT_EQ(EdgesIn(outer + "/db"), 300);
}

TEST_F(OldStore, AnEmptyFolderIsSaidToHaveNoHistory) {
  fs::create_directory(copy_);
  EXPECT_THAT(RunToEnd({kProgram, "open", copy_}).output, HasSubstr("there is no history in it"));
}

TEST_F(OldStore, ADamagedProgressFileIsReportedAndHidesNoEmptiedLog) {
  scratch_.Write("history/PROGRESS", "damaged");
  const auto is_complete = [&] {
    const RunningDaemon daemon({"open", dir_}, {.state = "done"});
    EXPECT_TRUE(daemon.Logs("PROGRESS file is damaged"));
    return daemon.Field("/v1/edges?tier=history", "/complete");
  };
  EXPECT_EQ(is_complete(), true);
  for (const std::string& log : FilesNamed(dir_, ".log")) fs::resize_file(log, 0);
  EXPECT_EQ(is_complete(), false);
}

TEST_F(OldStore, ARefusalNamesTheRepairThatCuresIt) {
  fs::remove(dir_ + "/db/CURRENT");
  const Ending refused = RunToEnd({kProgram, "open", dir_});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.output, HasSubstr("hostgraph repair " + dir_));
  const Ending repaired = RunToEnd({kProgram, "repair", dir_, copy_});
  EXPECT_EQ(repaired.status, 0);
  EXPECT_THAT(repaired.output, HasSubstr("Saved 300 records and 300 pairs"));
  EXPECT_EQ(EdgesIn(copy_), 300);
}

TEST_F(OldStore, AStoreOfFormat1IsBackedUpAsItIsAndCanBeRepaired) {
  const std::string fixture = SOURCE_DIR "/tests/fixtures/history-format-1";
  ASSERT_EQ(RunToEnd({kProgram, "backup", "--dir", fixture, copy_}).status, 0);
  EXPECT_EQ(ReadFile(copy_ + "/FORMAT"), ReadFile(fixture + "/FORMAT"));
  fs::remove(FilesNamed(copy_, "MANIFEST").at(0));
  EXPECT_THAT(RunToEnd({kProgram, "repair", copy_, scratch_.Path("new")}).output,
              HasSubstr("No traffic was found to be missing"));
  const RunningDaemon daemon({"open", scratch_.Path("new")}, {.state = "done"});
  EXPECT_EQ(daemon.Field("/v1/hosts/caf%C3%A9?tier=history", "/in/bytes"), 70);
}

TEST_F(OldStore, RepairingAnUpgradedStoreGivesEachEventOnce) {
  fs::copy(SOURCE_DIR "/tests/fixtures/history-format-1", copy_, fs::copy_options::recursive);
  const std::string nothing = scratch_.Write("none.pcap", synthetic::Pcap(std::vector<Packet>()));
  // The first run rewrites the events, and the second moves that into a table file.
  for (int run = 0; run < 2; ++run)
    RunningDaemon({"replay", nothing, "--set", "history.dir=" + copy_}).Ask("/v1/status");
  ASSERT_EQ(RunToEnd({kProgram, "repair", copy_, scratch_.Path("new")}).status, 0);
  const RunningDaemon daemon({"open", scratch_.Path("new")}, {.state = "done"});
  EXPECT_EQ(daemon.Field("/v1/events", "/total"), 4);
}

}  // namespace
}  // namespace hostgraph
