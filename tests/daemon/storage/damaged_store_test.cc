#include <gmock/gmock.h>

#include <filesystem>

#include "daemon/storage/history/backup.h"
#include "daemon/storage/history/database_files.h"
#include "daemon/storage/history/repair.h"
#include "tests/daemon/storage/history_rig.h"
#include "tests/support/folder_content.h"

namespace hostgraph {
namespace {

namespace fs = std::filesystem;

// Three runs of 30 ticks. The first two lie in table files, and the last in the log.
class DamagedStore : public testing::Test {
 protected:
  static constexpr uint32_t kTicks = 90;
  static constexpr uint32_t kPerTick = 40;

  void SetUp() override {
    Dice dice(1);
    for (uint32_t run = 0; run < 3; ++run) {
      HistoryWriter& writer = rig_.Open();
      for (uint32_t second = run * 30; second < (run + 1) * 30; ++second) {
        SealedTick tick{.start = At(second * 1s)};
        for (uint32_t i = 0; i < kPerTick; ++i)
          tick.records.push_back({Host(second), Host(1000 + i), {}, Sent(dice.Bits() >> 8)});
        writer.Add(tick);
        if (second % 10 == 9) writer.Save();
      }
      if (run < 2) writer.Finish(std::nullopt);
    }
    rig_.Close();
    fs::copy(dir_, scratch_.Path("whole"), fs::copy_options::recursive);
  }

  void Undo() {
    rig_.Close();
    rig_.settings.history.dir = dir_;
    fs::remove_all(dir_);
    fs::copy(scratch_.Path("whole"), dir_, fs::copy_options::recursive);
  }

  std::string Newest(std::string_view part) const { return FilesNamed(dir_, part).back(); }

  std::vector<std::string> TablesOf(Table wanted) const {
    std::vector<std::string> paths = FilesNamed(dir_, ".sst");
    std::erase_if(paths, [&](const std::string& path) {
      bool is_other = false;
      ReadTableFile(path,
                    [&](Table table, auto /*key*/, auto /*value*/) { is_other = table != wanted; });
      return is_other;
    });
    return paths;
  }

  // Why it was refused, which must change nothing. Empty if it opened.
  std::string Refusal() {
    const auto before = FolderContent(dir_);
    try {
      rig_.Open();
      return "";
    } catch (const StorageError& error) {
      EXPECT_TRUE(FolderContent(dir_) == before) << error.what();
      return error.what();
    }
  }

  // The number of ticks that are whole. Any other must be marked.
  uint32_t WholeTicks() {
    const HistoryWriter& writer = rig_.Open();
    const auto journal = writer.snapshot();
    std::map<Time, uint32_t> counts;
    for (const Segment& segment : journal->catalog().segments) {
      for (const auto& [tick, record] : journal->Load(segment)) {
        ++counts[tick];
        EXPECT_TRUE(writer.ledger().Find({record.src, record.dst}, tick).Contains(tick));
      }
    }
    uint32_t whole = 0;
    for (uint32_t second = 0; second < kTicks; ++second) {
      const TimeRange tick{.from = At(second * 1s), .to = At((second + 1) * 1s)};
      if (counts[tick.from] == kPerTick) {
        ++whole;
      } else {
        EXPECT_LT(counts[tick.from], kPerTick);
        EXPECT_EQ(journal->Cover(tick).shortfall, Shortfall::kDamaged) << second;
        EXPECT_TRUE(writer.progress().ledger_gaps.Covers(tick));
      }
    }
    return whole;
  }

  bool HasGaps() const { return !rig_.journal.Open()->catalog().gaps.empty(); }

  // The rig then opens the repaired store.
  RepairReport Repair() {
    rig_.Close();
    const auto before = FolderContent(dir_);
    const std::string target = rig_.settings.history.dir = scratch_.Path("repaired");
    fs::remove_all(target);
    RepairReport report = Must(RepairHistory(dir_, target));
    EXPECT_TRUE(FolderContent(dir_) == before);
    return report;
  }

  // 0.2.0 kept no progress file, and its progress ends after the stream.
  void MakeItAsOfTheFirstRelease() const {
    fs::remove(dir_ + "/PROGRESS");
    Database database({.path = dir_ + "/db"});
    Catalog catalog;
    Progress progress =
        Progress::Decode(*database.TakeSnapshot()->Get(Table::kState, Progress::Key()), catalog);
    progress.commits = progress.records_ever = progress.pairs = 0;
    progress.tally = {};
    Changes changes;
    changes.Put(Table::kState, Progress::Key(), progress.Encode(catalog));
    database.Commit(changes);
  }

  HistoryRig rig_;
  std::string dir_ = rig_.settings.history.dir;
  Scratch scratch_;
};

TEST_F(DamagedStore, ACutManifestIsRefusedUntouchedAndRepairedWhole) {
  CutShort(Newest("MANIFEST"), 20);
  EXPECT_THAT(Refusal(), testing::HasSubstr("is cut short"));
  EXPECT_EQ(Repair().records, kTicks * kPerTick);
  EXPECT_EQ(WholeTicks(), kTicks);
  EXPECT_FALSE(HasGaps());
  EXPECT_EQ(rig_.AllEvents().size(), kTicks * kPerTick);
}

TEST_F(DamagedStore, WithoutAProgressFileNoCutOfTheManifestLosesTrafficEither) {
  for (const bool is_of_first_release : {false, true}) {
    int refusals = 0;
    for (size_t cut = 10; cut < 1000; cut += 130) {
      Undo();
      if (is_of_first_release) MakeItAsOfTheFirstRelease();
      fs::remove(dir_ + "/PROGRESS");
      CutShort(Newest("MANIFEST"), std::min(cut, fs::file_size(Newest("MANIFEST"))));
      if (Refusal().empty()) {
        EXPECT_EQ(WholeTicks(), kTicks) << cut;
      } else {
        ++refusals;
      }
    }
    EXPECT_GT(refusals, 0);
  }
}

TEST_F(DamagedStore, EachMissingFileIsRefusedUntouchedAndRepairMarksWhatItHeld) {
  std::vector<std::string> needed = FilesNamed(dir_, ".sst");
  needed.insert(needed.end(), {Newest(".log"), Newest("CURRENT"), Newest("MANIFEST")});
  for (const std::string& path : needed) {
    SCOPED_TRACE(path);
    Undo();
    fs::remove(path);
    EXPECT_NE(Refusal(), "");
    Repair();
    EXPECT_GE(WholeTicks(), 60);
  }
}

TEST_F(DamagedStore, AMissingLogIsNoticedWithoutAProgressFileToo) {
  fs::remove(dir_ + "/PROGRESS");
  fs::remove(Newest(".log"));
  EXPECT_THAT(Refusal(), testing::HasSubstr("write-ahead log"));
  EXPECT_EQ(Repair().gaps.list().size(), 1);
}

TEST_F(DamagedStore, ADamagedCurrentFileIsNamed) {
  Overwrite(Newest("CURRENT"), 0, "????");
  EXPECT_THAT(Refusal(), testing::HasSubstr("db/CURRENT"));
}

TEST_F(DamagedStore, ATornRecordThatWasNeverSavedCostsNothing) {
  std::ofstream(Newest(".log"), std::ios::app)
      << std::string("crc!\x05\0\x01half, and then garbage", 29);
  EXPECT_EQ(WholeTicks(), kTicks);
  EXPECT_FALSE(HasGaps());
}

TEST_F(DamagedStore, ALogThatHasLostItsEndOpensWithAGapThatStays) {
  const std::string log = Newest(".log");
  const size_t size = fs::file_size(log);
  Overwrite(log, size - 50, std::string(50, '\0'));
  EXPECT_EQ(WholeTicks(), 80);
  EXPECT_EQ(WholeTicks(), 80);
  EXPECT_EQ(rig_.journal.Open()->Cover({.to = At(79s)}).shortfall, std::nullopt);
  Undo();
  CutShort(log, size);
  EXPECT_EQ(WholeTicks(), 60);
}

TEST_F(DamagedStore, WithoutAProgressFileATornEndIsAGap) {
  fs::remove(dir_ + "/PROGRESS");
  CutShort(Newest(".log"), 50);
  EXPECT_EQ(rig_.Open().snapshot()->Cover({}).shortfall, Shortfall::kDamaged);
}

TEST_F(DamagedStore, AStoreOfFormat1WhoseOnlyLogIsEmptyDoesNotPassAsWhole) {
  fs::remove_all(dir_);
  rig_.Open();
  rig_.Close();
  std::ofstream(dir_ + "/FORMAT") << "hostgraph history format 1\nresolution 1s\n";
  fs::remove(dir_ + "/PROGRESS");
  fs::resize_file(Newest(".log"), 0);
  EXPECT_EQ(rig_.Open().snapshot()->Cover({.from = At(0s)}).shortfall, Shortfall::kDamaged);
}

TEST_F(DamagedStore, DamageInsideTheLogIsRefusedAndRepairSavesWhatFollowsIt) {
  Overwrite(Newest(".log"), 100, "damaged!");
  EXPECT_THAT(Refusal(), testing::HasSubstr("before its last record"));
  EXPECT_EQ(Repair().damaged_files.size(), 1);
  EXPECT_EQ(WholeTicks(), 80);
}

TEST_F(DamagedStore, RepairTakesTheEdgesOfADamagedBlockFromTheirSecondCopy) {
  const std::string table = TablesOf(Table::kJournal).front();
  Overwrite(table, fs::file_size(table) / 5, "damaged!");
  EXPECT_EQ(Repair().damaged_files.size(), 1);
  EXPECT_EQ(WholeTicks(), kTicks);
  EXPECT_FALSE(HasGaps());
}

TEST_F(DamagedStore, RepairRebuildsTheLedgerAndTheFormatFromTheRest) {
  for (const std::string& table : TablesOf(Table::kState)) fs::remove(table);
  fs::remove(dir_ + "/FORMAT");
  EXPECT_EQ(Repair().pairs, kTicks * kPerTick);
  EXPECT_EQ(WholeTicks(), kTicks);
}

TEST_F(DamagedStore, RepairBringsNothingBackThatHasExpired) {
  rig_.settings.history.retention = 40s;
  rig_.Open().Finish(std::nullopt);
  const RepairReport report = Repair();
  EXPECT_EQ(report.held.from, At(30s));
  EXPECT_TRUE(report.gaps.empty());
  EXPECT_FALSE(report.may_lack_contacts);
}

TEST_F(DamagedStore, RepairWritesNeitherIntoItsSourceNorUnderADaemon) {
  EXPECT_THAT(ErrorOf(RepairHistory(dir_, dir_ + "/db/new")),
              testing::HasSubstr("lies in the history"));
  rig_.Open();
  EXPECT_THAT(ErrorOf(RepairHistory(dir_, scratch_.Path("new"))),
              testing::HasSubstr("is writing to it"));
}

TEST_F(DamagedStore, ItsBackupFailsAndLeavesNothing) {
  const std::string table = TablesOf(Table::kJournal).front();
  Overwrite(table, fs::file_size(table) / 2, "damaged!");
  EXPECT_THAT(ErrorOf(BackUpHistory(dir_, scratch_.Path("copy"))),
              testing::HasSubstr("hostgraph repair"));
  EXPECT_TRUE(fs::is_empty(scratch_.Path("copy")));
}

TEST(LedgerLoad, AsksAgainAndAgainWhetherToStop) {
  HistoryRig rig;
  SealedTick tick{.start = At(0s)};
  for (uint32_t i = 0; i < 20'000; ++i) tick.records.push_back({Host(0), Host(i), {}, Sent(1)});
  HistoryWriter& writer = rig.Open();
  writer.Add(tick);
  writer.Finish(std::nullopt);
  const auto journal = writer.snapshot();
  const std::shared_ptr<const Snapshot> stored(journal, &journal->data());
  int asked = 0;
  EXPECT_THROW(Ledger({.filter_bytes = MiB(16)}, stored).BuildFilter([&] { return ++asked == 2; }),
               Interrupted);
}

TEST_F(DamagedStore, AStopWhileItLoadsChangesNothing) {
  const auto before = FolderContent(dir_);
  int asked = 0;  // The check of the segments asks first, and then the ledger.
  EXPECT_THROW(rig_.Load([&] { return ++asked == 2; }), Interrupted);
  EXPECT_TRUE(FolderContent(dir_) == before);
}

}  // namespace
}  // namespace hostgraph
