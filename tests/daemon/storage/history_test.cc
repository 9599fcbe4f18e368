#include "daemon/storage/history/history.h"

#include <gmock/gmock.h>

#include <filesystem>

#include "core/query/stored/fetching_view.h"
#include "core/query/window_view.h"
#include "tests/daemon/storage/all_answers.h"
#include "tests/daemon/storage/history_rig.h"
#include "tests/support/plain_graph.h"
#include "tests/support/scratch.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

SealedTick NewHosts(uint32_t second, uint32_t count, Dice& dice) {
  SealedTick tick{.start = At(second * 1s)};
  for (uint32_t i = 0; i < count; ++i) {
    tick.records.push_back({Host(1 + (second * count) + i), Host(0), {}, Sent(dice.Bits())});
  }
  return tick;
}

TEST(History, AnswersAsTheWindowDoesAndNeverDeniesAContact) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Dice dice(seed);
    HistoryRig rig(KiB(40) *
                   dice.Between(1, 100));  // Segments of 40 records and up; often a full filter.
    HistoryWriter* writer = &rig.Open();
    Window window(1s, std::nullopt, 1);
    PlainGraph model;
    const uint32_t hosts = dice.OneIn(2) ? 12 : 200;
    for (SealedTick& tick : RandomTicks(dice, 60, hosts, 40)) {
      for (TickRecord& record : tick.records) record.dst.high = record.dst.low % 3;
      window.Apply(tick, SIZE_MAX);
      model.Add(tick);
      writer->Add(tick);
      if (!dice.OneIn(4)) continue;
      writer->Save();
      if (dice.OneIn(3)) writer = &rig.Open();
    }
    writer->Save();
    for (const auto& [edge, traffic] : model.Edges()) {
      const Seen seen = Seen::In(writer->ledger().Find(edge, At(60s)));
      ASSERT_EQ(seen.first, *model.TicksOf(edge).begin());
      ASSERT_EQ(seen.last, *model.TicksOf(edge).rbegin());
    }
    EXPECT_EQ(std::ranges::count(rig.Contacts(), '>'), model.Edges().size());

    const auto snapshot = writer->snapshot();
    for (int round = 0; round < 3; ++round) {
      const AllQuestions asked{.filter = RandomFilter(dice, 60),
                               .host = model.rows[dice.Below(model.rows.size())].record.dst,
                               .pattern = RandomPattern(dice, hosts)};
      Budget budget;
      WindowView in_memory(window, budget);
      FetchingView on_disk(*snapshot, budget);
      ASSERT_EQ(AllAnswers(on_disk, asked), AllAnswers(in_memory, asked)) << seed;
    }
  }
}

TEST(History, AQuestionAboutOneHostReadsLittle) {
  HistoryRig rig;
  HistoryWriter& writer = rig.Open();
  Dice dice(1);
  for (uint32_t second = 0; second < 50; ++second) writer.Add(NewHosts(second, 1000, dice));
  writer.Finish(std::nullopt);
  const auto snapshot = writer.snapshot();
  const auto cost = [&](const EdgeSelection& selection, size_t expected) {
    Budget budget;
    FetchingView view(*snapshot, budget);
    EXPECT_EQ(ListEdges(view, {}, selection, {}).total(), expected);
    return budget.spent();
  };
  const uint64_t everything = cost({}, 50'000);
  EXPECT_LT(cost({.src = HostsOf(Host(777))}, 1), everything / 50);
  EXPECT_LT(cost({.src = HostsOf(Host(777)), .dst = HostsOf(Host(0))}, 1), everything / 50);
  EXPECT_LT(cost({.dst = HostsOf(Host(777))}, 0), everything / 50);
}

TEST(History, RetentionByAgeForgetsTicksAndLaterContacts) {
  HistoryRig rig;
  rig.settings.history.retention = 1min;
  rig.settings.history.contact_retention = 1h;
  HistoryWriter& writer = rig.Open();
  for (const SealedTick& tick :
       {TickOf(0s, {{1, 2}, {3, 4}}), TickOf(30s, {}), TickOf(50min, {{3, 4}}), TickOf(51min, {}),
        TickOf(90min, {{5, 6}})}) {
    writer.Add(tick);
    writer.Save();
  }
  EXPECT_EQ(writer.snapshot()->RecordsAtMost({}), 1);
  EXPECT_EQ(writer.snapshot()->Cover({.from = At(0s)}).shortfall, Shortfall::kExpired);
  EXPECT_EQ(writer.ledger().counters().pairs, 2);
  EXPECT_TRUE(writer.ledger().Find({Host(1), Host(2)}, At(90min)).empty());
  writer.Add(TickOf(91min, {{1, 2}, {3, 4}}));
  EXPECT_EQ(rig.Contacts(), "1>2 3>4 5>6 1>2 ");
}

TEST(History, AFloodStaysWithinTheSizeLimit) {
  HistoryRig rig(MiB(8));
  rig.settings.history.max_size = MiB(4);
  HistoryWriter& writer = rig.Open();
  Dice dice(1);
  for (uint32_t second = 0; second < 100; ++second) writer.Add(NewHosts(second, 3000, dice));
  writer.Finish(std::nullopt);
  EXPECT_LE(writer.DiskBytes(), MiB(4));
  EXPECT_LE(writer.ledger().MemoryBytes(), MiB(4));
  EXPECT_EQ(writer.ledger().counters().pairs + writer.ledger().counters().skipped_records, 300'000);
  EXPECT_GT(writer.ledger().counters().skipped_records, 0);
  EXPECT_EQ(writer.snapshot()->catalog().Held().to, At(100s));
  EXPECT_EQ(writer.snapshot()->Cover({.from = At(0s)}).shortfall, Shortfall::kExpired);
}

TEST(HistoryFolder, IsPrivateAndRefusesWhatItCannotSafelyUse) {
  const Scratch scratch;
  const std::string path = scratch.Path("a/b");
  {
    HistoryFolder first = Must(HistoryFolder::Claim(path, 1s));
    Must(first.Label());
    EXPECT_EQ(std::filesystem::status(path).permissions(), std::filesystem::perms::owner_all);
    EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 1s)), HasSubstr("another hostgraph"));
  }
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 2s)), HasSubstr("a resolution of 1s, not 2s"));
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(scratch.Path("a"), 1s)),
              HasSubstr("neither empty nor a history"));
  scratch.Write("a/b/FORMAT", "hostgraph history format 3\n");
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 1s)), HasSubstr("from a newer hostgraph"));
  scratch.Write("a/b/FORMAT", "");
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 1s)), HasSubstr("damaged"));
}

}  // namespace
}  // namespace hostgraph
