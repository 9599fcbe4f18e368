#include <gmock/gmock.h>

#include "daemon/storage/history/history_writer.h"
#include "tests/daemon/storage/history_rig.h"

namespace hostgraph {
namespace {

constexpr Duration kDay = 24h;

class Retention : public testing::Test {
 protected:
  // One tick a second, each with the pair 1 > `dst`.
  void Send(Duration from, int ticks, uint32_t dst) {
    for (int i = 0; i < ticks; ++i) writer_->Add(TickOf(from + (i * 1s), {{1, dst}}));
    writer_->Finish(std::nullopt);
  }
  void Restart() { writer_ = &rig_.Open(); }

  Time OldestTick() const { return writer_->snapshot()->catalog().Held().from; }
  TimeRange Contact(uint32_t dst) const {
    return writer_->ledger().Find({Host(1), Host(dst)},
                                  writer_->progress().LedgerTime(rig_.settings.history));
  }

  HistoryRig rig_;
  HistoryWriter* writer_ = &rig_.Open();
};

TEST_F(Retention, AFewStampsFarAheadExpireNeitherTicksNorContacts) {
  Send(0s, 100, 2);
  Send(100s, 100, 3);
  Send(400 * kDay, 2, 2);
  Restart();
  Send(500 * kDay, 3, 2);
  EXPECT_EQ(OldestTick(), At(0s));
  EXPECT_EQ(Contact(2).from, At(0s));
  EXPECT_EQ(Contact(3).from, At(100s));
  EXPECT_EQ(rig_.Contacts(), "1>2 1>3 ");
}

TEST_F(Retention, LateTrafficOnAStrayTickIsNoSupportForIt) {
  Send(0s, 100, 2);
  for (int part = 0; part < 100; ++part)
    writer_->Add(TickOf(400 * kDay, std::vector(50, std::pair(1U, 3U))));
  writer_->Finish(std::nullopt);
  EXPECT_EQ(OldestTick(), At(0s));
}

TEST_F(Retention, AJumpCountsOnceTrafficHasGoneOnAfterItAlsoAcrossRestarts) {
  Send(0s, 100, 2);
  Send(400 * kDay, 59, 3);
  EXPECT_EQ(OldestTick(), At(0s));
  Restart();
  Send((400 * kDay) + 59s, 1, 3);
  EXPECT_EQ(OldestTick(), At(400 * kDay));
  EXPECT_EQ(writer_->ledger().counters().pairs, 1);
}

TEST_F(Retention, SparseTrafficStillAges) {
  for (int day = 0; day < 30; ++day) Send(day * kDay, 1, 2);
  // The ninth tick from the end is that of day 21.
  EXPECT_EQ(OldestTick(), At(14 * kDay));
}

TEST_F(Retention, AJumpWithinTheRetentionCountsFromItsNinthTick) {
  Send(0s, 100, 2);
  Send(5 * kDay, 100, 3);
  Send(10 * kDay, 8, 3);
  EXPECT_EQ(OldestTick(), At(0s));
  Send((10 * kDay) + 8s, 1, 3);
  EXPECT_EQ(OldestTick(), At(5 * kDay));
}

TEST_F(Retention, NothingExpiresByATimeAheadOfTheWallClock) {
  const Duration now = Floor(WallClock(), 1s) - At(0s);
  Send(now - (8 * kDay), 100, 2);
  Send(now - (6 * kDay), 100, 3);
  Send(now + (400 * kDay), 100, 4);
  EXPECT_EQ(OldestTick(), At(now - (6 * kDay)));
  EXPECT_FALSE(Contact(2).empty());
}

TEST_F(Retention, LiveAPauseThatWouldEmptyTheStoreHoldsItForOneMoreRetention) {
  writer_->BeginWriting(/*live=*/true);
  Send(0s, 100, 2);
  Send(400 * kDay, 100, 3);
  Send(406 * kDay, 1, 3);
  EXPECT_EQ(OldestTick(), At(0s));
  EXPECT_EQ(Contact(2).from, At(0s));
  writer_->Add(TickOf((407 * kDay) - 1min, {}));
  writer_->Add(TickOf((407 * kDay) + 1s, {}));
  writer_->Save();
  EXPECT_EQ(OldestTick(), At(400 * kDay));
  EXPECT_TRUE(Contact(2).empty());
}

TEST_F(Retention, LiveAPauseThatCostsLittleHoldsNothing) {
  writer_->BeginWriting(/*live=*/true);
  Send(0s, 10, 2);
  Send(5 * kDay, 100, 3);
  Send(8 * kDay, 1, 3);
  EXPECT_EQ(OldestTick(), At(5 * kDay));
}

TEST_F(Retention, TheLogSaysWhatWentAndSumsUpWhatFollowsSoon) {
  rig_.settings.history.retention = 1min;
  rig_.settings.history.contact_retention = 30min;
  Restart();
  testing::internal::CaptureStderr();
  for (uint32_t step = 0; step < 5; ++step) {
    writer_->Add(TickOf(step * 10min, {{1, step}}));
    writer_->Save();
    writer_->Add(TickOf((step * 10min) + 30s, {}));
    writer_->Save();
  }
  writer_->Finish(std::nullopt);
  const std::string log = testing::internal::GetCapturedStderr();
  EXPECT_THAT(log, testing::HasSubstr("removed 1 records from 2024-05-06T09:00:00Z to "
                                      "2024-05-06T09:00:01Z, because of history.retention: 1m"));
  EXPECT_THAT(log, testing::HasSubstr("removed 3 records from 2024-05-06T09:10:00Z to "
                                      "2024-05-06T09:30:01Z"));
  EXPECT_THAT(log,
              testing::HasSubstr("removed 1 pairs of hosts, last seen from 2024-05-06T09:00:00Z"));
}

}  // namespace
}  // namespace hostgraph
