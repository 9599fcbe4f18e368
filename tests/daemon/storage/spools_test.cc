#include <gtest/gtest.h>

#include <map>

#include "daemon/storage/archive/journal_spool.h"
#include "daemon/storage/archive/memory_spool.h"
#include "tests/daemon/storage/history_rig.h"

namespace hostgraph {
namespace {

// Keeps rows as the archive's table does: of those with one key, that with most packets.
class ModelArchive {
 public:
  // Unless it `is_acknowledged`, only the rows arrive.
  bool TakeFrom(Spool& spool, bool is_acknowledged = true) {
    auto batch = spool.Take(5, [&](uint64_t /*stream*/) { return mark_; });
    if (!batch) return false;
    clickhouse::Consolidate(batch->rows);
    for (const auto& [timed, generation] : batch->rows) {
      uint64_t& packets = rows_[{timed.tick, timed.record.src, batch->stream, generation}];
      packets = std::max(packets, timed.record.traffic.packets);
    }
    if (is_acknowledged) mark_ = batch->mark;
    lost.insert(lost.end(), batch->lost.begin(), batch->lost.end());
    return true;
  }

  uint64_t Packets() const {
    uint64_t sum = 0;
    for (const auto& [key, packets] : rows_) sum += packets;
    return sum;
  }

  std::vector<TimeRange> lost;

 private:
  std::map<std::tuple<Time, Address, uint64_t, uint32_t>, uint64_t> rows_;
  std::optional<Spool::Mark> mark_;
};

TEST(JournalSpool, SendsEachRecordOnceWhateverHappens) {
  for (uint64_t seed = 1; seed <= 6; ++seed) {
    Dice dice(seed);
    HistoryRig rig(/*memory_bytes=*/20'000);
    HistoryWriter* writer = &rig.Open();

    std::optional<JournalSpool> spool(std::in_place, rig.journal);
    ModelArchive archive;
    Duration now = 1000s;
    for (int step = 0; step < 150; ++step) {
      // Ticks go on, repeat their edges, and now and then the clock is set back.
      now += dice.OneIn(25) ? -30s : dice.Below(2) * 1s;
      writer->Add(TickOf(now, std::vector(dice.Below(8), std::pair(dice.Below(3), 9U))));
      if (dice.OneIn(2)) writer->Save();
      const bool crashes = dice.OneIn(15);
      if (dice.OneIn(2)) archive.TakeFrom(*spool, /*is_acknowledged=*/!crashes);
      if (!crashes) continue;
      writer = &rig.Open();
      spool.emplace(rig.journal);
    }
    while (archive.TakeFrom(*spool)) {
    }
    EXPECT_EQ(archive.Packets(), writer->snapshot()->RecordsAtMost({})) << "seed " << seed;
    EXPECT_EQ(spool->Count().backlog, 0);
  }
}

TEST(JournalSpool, CountsWhatExpiresUnsent) {
  HistoryRig rig;
  rig.settings.history.retention = 1min;
  HistoryWriter& writer = rig.Open();
  JournalSpool spool(rig.journal);
  for (const Duration at : {0s, 30s, 600s}) {
    writer.Add(TickOf(at, {{1, 2}, {3, 4}}));
    writer.Save();
  }
  ModelArchive archive;
  while (archive.TakeFrom(spool)) {
  }
  EXPECT_EQ(archive.Packets(), 2);
  EXPECT_EQ(spool.Count().lost, 4);
  EXPECT_EQ(archive.lost, (std::vector<TimeRange>{{.from = At(0s), .to = At(31s)}}));
}

TEST(MemorySpool, KeepsApartWhatMustNotReplaceEachOther) {
  MemorySpool spool(SIZE_MAX, 1s);
  SealedTick tick = TickOf(5s, {{1, 2}, {1, 2}});
  for (const auto kind :
       {SealedTick::Kind::kShed, SealedTick::Kind::kShed, SealedTick::Kind::kWhole}) {
    tick.kind = kind;
    spool.Push(tick, /*may_wait=*/false);
  }
  spool.Push({.start = At(0s), .kind = SealedTick::Kind::kRewind}, /*may_wait=*/false);
  spool.Push(tick, /*may_wait=*/false);
  ModelArchive archive;
  while (archive.TakeFrom(spool)) {
  }
  EXPECT_EQ(archive.Packets(), 8);
}

}  // namespace
}  // namespace hostgraph
