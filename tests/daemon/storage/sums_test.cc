#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>

#include "core/query/edges.h"
#include "core/query/match/matcher.h"
#include "core/query/overview.h"
#include "core/query/stored/fetching_view.h"
#include "core/query/stored/joined_source.h"
#include "core/query/stored/narrowing.h"
#include "core/query/timeline.h"
#include "core/query/window_view.h"
#include "daemon/storage/history/backup.h"
#include "daemon/storage/sums/sum_folder.h"
#include "tests/daemon/storage/all_answers.h"
#include "tests/daemon/storage/history_rig.h"
#include "tests/support/plain_graph.h"

namespace hostgraph {
namespace {

constexpr Time kMidnight = Floor(synthetic::kScenarioStart, 24h);

// A history with its sums, and a window that has the same ticks.
class SummedRig {
 public:
  explicit SummedRig(size_t memory_bytes = MiB(1), Duration resolution = 1s)
      : rig(memory_bytes), window(resolution, std::nullopt, 1) {
    rig.settings.resolution = resolution;
    rig.settings.history.retention = 24h * 100;
  }

  // Without a Finish before it, as after a crash.
  void Open() {
    writer = &rig.Open();
    folder.emplace(
        SumFolder::Options{
            .history = rig.settings.history.dir, .max_bytes = max_bytes, .least_records = 0},
        writer->progress().saved_until);
  }

  void Add(const SealedTick& tick) {
    window.Apply(tick, SIZE_MAX);
    writer->Add(tick);
  }

  // Each `gap`, 20 clients call one of 5 servers. The first of them also logs in to Host(99).
  void AddOffice(Time from, Time to, Duration gap = 1min) {
    Dice dice(1);
    for (Time time = from; time < to; time += gap) {
      SealedTick tick{.start = time};
      for (uint32_t client = 10; client < 30; ++client) {
        tick.records.push_back({Host(client), Host(client % 5),
                                Label(Service(protocol::kTcp, 443), true),
                                Sent(dice.Below(1'000'000))});
      }
      if (time == from)
        tick.records.push_back(
            {Host(10), Host(99), Label(Service(protocol::kTcp, 22), true), Sent(1)});
      Add(tick);
    }
    Add({.start = to});
    writer->Finish(std::nullopt);
  }

  void MakeSums(size_t most = SIZE_MAX) {
    for (; most > 0; --most) {
      const std::vector<SumKey> due = folder->Review(writer->snapshot()->catalog());
      if (due.empty()) return;
      folder->Make(due.front(), writer->snapshot(), NeverStop);
    }
  }

  std::shared_ptr<const SummedJournal> Summed() const {
    return std::make_shared<SummedJournal>(writer->snapshot(), folder->sums());
  }

  // How a scan of `range` would read each part: d, h or r for a day, an hour or records.
  std::string PartsOf(TimeRange range) const {
    std::string letters;
    for (const RangePart& part : Summed()->Divide(range, kSumsOfPairs))
      letters += part.sum ? "dh"[static_cast<size_t>(*part.sum)] : 'r';
    return letters;
  }

  std::string SumsPath() const { return HistoryFolder::SumsIn(rig.settings.history.dir); }

  HistoryRig rig;
  Window window;
  size_t max_bytes = SIZE_MAX;
  HistoryWriter* writer = nullptr;
  std::optional<SumFolder> folder;
};

uint64_t BytesIn(const RecordSource& source, Budget& budget) {
  FetchingView view(source, budget);
  uint64_t bytes = 0;
  ForEachSelectedEdge(view, {}, {}, [&](const EdgeTotals& edge) { bytes += edge.traffic.bytes; });
  return bytes;
}

uint64_t BytesIn(const RecordSource& source) {
  Budget budget;
  return BytesIn(source, budget);
}

// Some days, in bursts, with hosts of both families.
std::vector<SealedTick> RandomDays(Dice& dice, uint32_t hosts, Duration resolution) {
  std::vector<SealedTick> ticks = RandomTicks(dice, 300, hosts, 12);
  Time time = kMidnight + (dice.Below(24) * 1h);
  for (SealedTick& tick : ticks) {
    time += resolution + (dice.OneIn(2) ? dice.Below(5000) * 1s : dice.Below(30) * 1s);
    // Also the last tick of one hour, and the first of the next.
    if (dice.OneIn(10)) time = std::max(time, Ceil(time, 1h) - (dice.Below(2) * resolution));
    tick.start = Floor(time, resolution);
    for (TickRecord& record : tick.records) {
      for (Address* host : {&record.src, &record.dst}) host->high = host->low % 7 == 6 ? 1 : 0;
    }
  }
  return ticks;
}

AllQuestions RandomQuestions(Dice& dice, std::span<const SealedTick> ticks, uint32_t hosts,
                             Duration resolution) {
  const auto ragged = [&] {
    const auto edge = [&](size_t index) {
      constexpr std::array<Duration, 3> kRoundings{1s, 1h, 24h};
      return Ceil(Floor(ticks[index].start, kRoundings.at(dice.Below(3))), resolution);
    };
    TimeRange range;
    if (!dice.OneIn(4)) range.from = edge(dice.Below(ticks.size() / 2));
    if (!dice.OneIn(4)) range.to = edge(ticks.size() - 1 - dice.Below(ticks.size() / 2));
    return range;
  };
  constexpr std::array<Duration, 5> kSteps{1s, 1min, 15min, 1h, 24h};
  Pattern pattern = RandomPattern(dice, hosts);
  if (pattern.within) *pattern.within *= 600;
  return {
      .filter = {.range = ragged(), .labels = dice.OneIn(2) ? RandomLabels(dice) : LabelFilter()},
      .host = Host(dice.Below(2)),
      .pattern = pattern,
      .edges = {.src = RandomHosts(dice, hosts), .dst = RandomHosts(dice, hosts)},
      .step = kSteps.at(dice.Below(kSteps.size())) * (resolution / 1s),
      .baseline = ragged()};
}

std::string AnswersOf(const RecordSource& source, const AllQuestions& asked) {
  Budget budget;
  FetchingView view(source, budget, {.edges = asked.edges});
  return AllAnswers(view, asked);
}

std::string AnswersOf(const Window& window, const AllQuestions& asked) {
  Budget budget;
  WindowView view(window, budget);
  return AllAnswers(view, asked);
}

TEST(Sums, AnswerAsTheJournalAndTheWindowDoOnRaggedRangesAndAfterCrashes) {
  std::string parts_read;
  for (uint64_t seed = 0; seed < 8; ++seed) {
    Dice dice(seed);
    const Duration resolution = seed % 4 == 3 ? 7s : 1s;
    const uint32_t hosts = seed % 2 == 0 ? 6 : 25;
    SummedRig rig(KiB(20) * dice.Between(1, 6), resolution);
    rig.Open();
    const std::vector<SealedTick> ticks = RandomDays(dice, hosts, resolution);
    for (const SealedTick& tick : ticks) {
      rig.Add(tick);
      if (!dice.OneIn(20)) continue;
      rig.writer->Save();
      rig.MakeSums(dice.Below(30));
      if (dice.OneIn(2)) rig.Open();
    }
    rig.writer->Save();
    for (int round = 0; round < 6; ++round) {
      if (round == 1) rig.MakeSums();
      const AllQuestions asked = RandomQuestions(dice, ticks, hosts, resolution);
      const std::string expected = AnswersOf(rig.window, asked);
      ASSERT_EQ(AnswersOf(*rig.Summed(), asked), expected) << seed << " " << round;
      if (round < 2) {
        ASSERT_EQ(AnswersOf(*rig.writer->snapshot(), asked), expected) << seed << " " << round;
      }
      parts_read += rig.PartsOf(asked.filter.range);
    }
  }
  for (const char kind : {'d', 'h', 'r'}) EXPECT_GT(std::ranges::count(parts_read, kind), 20);
}

TEST(Sums, JoinedWithTheWindowTheyAnswerAboutUnsavedTicksToo) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    Dice dice(seed);
    SummedRig rig(KiB(80));
    rig.Open();
    Window last_day(1s, 24h, 1);
    const std::vector<SealedTick> ticks = RandomDays(dice, 12, 1s);
    // The last segments to fill up leave a part of a tick saved.
    for (const SealedTick& tick : ticks) {
      last_day.Apply(tick, SIZE_MAX);
      rig.window.Apply(tick, SIZE_MAX);
      if (&tick < &ticks.back() - 10) rig.writer->Add(tick);
    }
    rig.MakeSums();
    for (int round = 0; round < 3; ++round) {
      AllQuestions asked = RandomQuestions(dice, ticks, 12, 1s);
      if (round == 0) asked.filter.range.to = Time::max();
      Budget budget;
      const JoinedSource joined(rig.Summed(), rig.Summed()->catalog().saved_until, last_day,
                                asked.filter.range.Hull(asked.baseline), budget);
      ASSERT_EQ(AnswersOf(joined, asked), AnswersOf(rig.window, asked)) << seed << " " << round;
      EXPECT_EQ(joined.Cover(asked.filter.range).shortfall, std::nullopt);
    }
  }
}

TEST(Sums, AJoinSaysSoIfTheWindowHasLostUnsavedTicks) {
  SummedRig rig;
  rig.Open();
  rig.AddOffice(kMidnight, kMidnight + 1h);
  Window short_window(1s, 1min, 1);
  for (const Duration at : {2h, 3h})
    short_window.Apply(TickOf(kMidnight + at - At(0s), {{1, 2}}), SIZE_MAX);
  const TimeRange asked{.from = kMidnight};
  Budget budget;
  const JoinedSource joined(rig.Summed(), kMidnight + 1h + 1s, short_window, asked, budget);
  EXPECT_EQ(joined.Cover(asked).shortfall, Shortfall::kExpired);
  EXPECT_EQ(joined.Cover({.from = kMidnight, .to = kMidnight + 1h}).shortfall, std::nullopt);
}

class SummedOffice : public testing::Test {
 protected:
  SummedOffice() {
    rig_.Open();
    rig_.AddOffice(kMidnight, kMidnight + 50h, 3min);
    rig_.MakeSums();
  }

  std::string DayFile() const {
    return rig_.folder->sums().at({.kind = SumKind::kDay, .start = kMidnight})->path();
  }

  SummedRig rig_;
};

TEST_F(SummedOffice, OnlyTheRaggedEndsOfARangeAreReadAsRecords) {
  EXPECT_EQ(rig_.PartsOf({.from = kMidnight + 21h + 30min, .to = kMidnight + 49h + 5min}),
            "rhhdhr");
  Budget with_sums;
  Budget without;
  EXPECT_EQ(BytesIn(*rig_.Summed(), with_sums), BytesIn(*rig_.writer->snapshot(), without));
  EXPECT_LT(with_sums.spent(), without.spent() / 50);
}

TEST_F(SummedOffice, APatternReadsOnlyTheHostsAndTimesThatHaveItsServices) {
  const Pattern login{
      .ends = {{.variable = "?a"}, {.variable = "?b"}},
      .edges = {{.src = 0, .dst = 1, .labels = {.services = Must(ParseServices("tcp/22"))}}}};
  const auto cost = [&](const RecordSource& source) {
    Budget budget;
    FetchingView view(source, budget);
    EXPECT_EQ(ListMatches(view, login, {}, {}).total(), 1);
    return budget.spent();
  };
  EXPECT_LT(cost(*rig_.Summed()), cost(*rig_.writer->snapshot()) / 8);
}

TEST_F(SummedOffice, ASumIsNotUsedOnceItsTimeHasGainedTrafficAndIsMadeAnew) {
  const std::string old_file = DayFile();
  rig_.writer->Add({.start = kMidnight + 5h, .kind = SealedTick::Kind::kRewind});
  rig_.writer->Add(TickOf(kMidnight + 5h - At(0s), {{1, 2}}));
  rig_.writer->Add({.start = kMidnight + 51h});
  rig_.writer->Finish(std::nullopt);
  const TimeRange day{.from = kMidnight, .to = kMidnight + 24h};
  EXPECT_THAT(rig_.PartsOf(day), testing::MatchesRegex("h+rh+"));
  EXPECT_EQ(BytesIn(*rig_.Summed()), BytesIn(*rig_.writer->snapshot()));
  rig_.MakeSums();
  EXPECT_EQ(rig_.PartsOf(day), "d");
  EXPECT_EQ(BytesIn(*rig_.Summed()), BytesIn(*rig_.writer->snapshot()));
  EXPECT_FALSE(std::filesystem::exists(old_file));
}

TEST_F(SummedOffice, SumsGoWithTheirTrafficButNotWhileAQueryReadsThem) {
  const std::string file = DayFile();
  rig_.rig.settings.history.retention = 40h;
  rig_.Open();
  auto before = rig_.Summed();
  const uint64_t all_bytes = BytesIn(*before);
  rig_.writer->Save();
  rig_.MakeSums();
  EXPECT_LT(BytesIn(*rig_.Summed()), all_bytes);
  EXPECT_EQ(BytesIn(*rig_.Summed()), BytesIn(*rig_.writer->snapshot()));
  EXPECT_EQ(BytesIn(*before), all_bytes);
  before.reset();
  EXPECT_FALSE(std::filesystem::exists(file));
}

TEST_F(SummedOffice, ADamagedSumIsLeftOutAndMadeAnew) {
  const uint64_t all_bytes = BytesIn(*rig_.writer->snapshot());
  const auto damages = std::to_array<void (*)(const std::string&)>(
      {[](const std::string& path) { std::fstream(path).seekp(40).put('\xff').put('\xff'); },
       [](const std::string& path) {
         std::filesystem::resize_file(path, std::filesystem::file_size(path) - 16);
       },
       [](const std::string& path) { std::filesystem::remove(path); }});
  for (const auto damage : damages) {
    damage(DayFile());
    EXPECT_THROW(BytesIn(*rig_.Summed()), DamagedSum);
    EXPECT_EQ(BytesIn(*rig_.Summed()), all_bytes);
    rig_.MakeSums();
    EXPECT_EQ(rig_.PartsOf({}), "ddhh");
    EXPECT_EQ(BytesIn(*rig_.Summed()), all_bytes);
  }
  EXPECT_EQ(rig_.folder->damaged_sums(), damages.size());
}

TEST_F(SummedOffice, NoneGoesBecauseTheStoreCannotBeMeasuredForAMoment) {
  const std::string database = HistoryFolder::DatabaseIn(rig_.rig.settings.history.dir);
  std::filesystem::rename(database, database + ".away");
  EXPECT_THROW(rig_.MakeSums(), StorageError);
  std::filesystem::rename(database + ".away", database);
  EXPECT_EQ(rig_.PartsOf({}), "ddhh");
}

TEST_F(SummedOffice, ABackupHasThem) {
  const Scratch scratch;
  Must(BackUpHistory(rig_.rig.settings.history.dir, scratch.Path("copy")));
  EXPECT_EQ(SumFolder({.history = scratch.Path("copy")}, Time()).DiskBytes(),
            rig_.folder->DiskBytes());
}

TEST_F(SummedOffice, SumsOfOldTrafficWaitForRoomRatherThanPushItOut) {
  std::filesystem::remove_all(rig_.SumsPath());
  rig_.Open();
  rig_.max_bytes = rig_.writer->DiskBytes() / 2;
  rig_.Open();
  rig_.MakeSums();
  EXPECT_EQ(rig_.PartsOf({}), "r");
  rig_.max_bytes = SIZE_MAX;
  rig_.Open();
  rig_.MakeSums();
  EXPECT_EQ(rig_.PartsOf({}), "ddhh");
}

TEST_F(SummedOffice, ATimelineThatIsCutShortHasOnlyWholeSteps) {
  const auto source = rig_.writer->snapshot();
  Budget unlimited;
  FetchingView patient(*source, unlimited);
  const auto all = Timeline(patient, {}, {}, 1h, {}).steps.TakeRows();

  const Budget* watched = nullptr;
  Budget budget(nullptr, [&] {
    return watched->spent() > unlimited.spent() * 9 / 10 ? std::optional(Shortfall::kTimeLimit)
                                                         : std::nullopt;
  });
  watched = &budget;
  FetchingView hasty(*source, budget);
  const auto [steps, whole_until] = Timeline(hasty, {}, {}, 1h, {});
  ASSERT_GT(steps.total(), 0);
  ASSERT_LT(steps.total(), all.size());
  EXPECT_EQ(whole_until, all[steps.total()].start);
  for (size_t i = 0; i < steps.total(); ++i) EXPECT_EQ(steps.rows()[i].traffic, all[i].traffic);
}

TEST_F(SummedOffice, AScanThatIsBehindAtHalfTimeAnswersWholeAboutTheNewestPart) {
  const auto source = rig_.writer->snapshot();
  const auto bytes_in = [](GraphView& view, TimeRange range) {
    uint64_t bytes = 0;
    for (const HostRow& row :
         ListHosts(view, {.range = range}, HostSort::kBytes, {}, {}).TakeRows())
      bytes += row.totals.in.traffic.bytes;
    return bytes;
  };
  Budget unlimited;
  FetchingView patient(*source, unlimited);
  bytes_in(patient, {});
  const uint64_t all_steps = unlimited.spent();
  for (const uint64_t tenths_done : {3, 7}) {
    const Budget* budget = nullptr;
    TimeRange covered;
    uint64_t bytes = 0;
    const auto is_half_time = [&] { return budget->spent() > all_steps * tenths_done / 10; };
    const auto ask = [&](GraphView& view, TimeRange range) {
      budget = &view.budget();
      covered = range;
      bytes = bytes_in(view, range);
    };
    AskWhatFits(*source, {},
                {.resolution = 1s,
                 .interruption = [] { return std::nullopt; },
                 .is_half_time = is_half_time},
                ask);
    EXPECT_EQ(covered.from > kMidnight + 25h, tenths_done == 3);
    EXPECT_GT(bytes, 0);
    EXPECT_EQ(bytes, bytes_in(patient, covered));
  }
}

TEST_F(SummedOffice, TheNewestShareOfARangeCostsNoMoreThanThatShare) {
  const auto source = rig_.Summed();
  const size_t all_steps = StepsOf(source->Divide({}, kSumsOfPairs));
  EXPECT_EQ(NewestShare(*source, {}, 1, 1s).from, kMidnight);
  const TimeRange newest = NewestShare(*source, {}, 0.8, 1s);
  EXPECT_EQ(newest.from, kMidnight + 24h);
  EXPECT_LE(StepsOf(source->Divide(newest, kSumsOfPairs)), all_steps * 8 / 10);
}

// No pair comes twice, so an hour's sum is about as large as one copy of its records.
void AddSweep(SummedRig& rig, uint32_t hosts_each_hour) {
  for (uint32_t hour = 0; hour <= 24; ++hour) {
    SealedTick tick{.start = kMidnight + (hour * 1h)};
    for (uint32_t i = 0; i < hosts_each_hour; ++i)
      tick.records.push_back({Host(0), Host(1 + (hour * hosts_each_hour) + i), {}, Sent(100)});
    rig.Add(tick);
  }
  rig.writer->Finish(std::nullopt);
}

TEST(Sums, AddAtMostHalfToTheStoreAndThoseLeftOutStayOut) {
  SummedRig rig;
  rig.rig.settings.history.max_size = MiB(1);  // Keeps the ledger small.
  rig.Open();
  AddSweep(rig, 2000);
  rig.Open();
  rig.MakeSums();
  const size_t store =
      HistoryFolder::BytesIn(HistoryFolder::DatabaseIn(rig.rig.settings.history.dir)).value();
  EXPECT_THAT(HistoryFolder::BytesIn(rig.SumsPath()).value(),
              testing::AllOf(testing::Gt(0), testing::Le(store / 2)));
  EXPECT_GT(rig.folder->CountLeftOut(), 0);
  EXPECT_EQ(BytesIn(*rig.Summed()), BytesIn(*rig.writer->snapshot()));
  rig.Open();
  EXPECT_THAT(rig.folder->Review(rig.writer->snapshot()->catalog()), testing::IsEmpty());
}

TEST(Sums, TheOverviewOfMoreHostsThanFitInMemoryIsExact) {
  SummedRig rig(MiB(16));
  rig.Open();
  AddSweep(rig, 1000);
  rig.MakeSums();
  MemoryPool memory(KiB(768));
  Budget budget(&memory, nullptr);
  const auto source = rig.Summed();
  FetchingView view(*source, budget);
  const Overview overview = MakeOverview(view, {}, HostSort::kBytes, {}, {.limit = 3});
  EXPECT_EQ(overview.hosts.total(), 25'001);
  EXPECT_EQ(overview.hosts.rows()[0].totals.out.peers, 25'000);
  EXPECT_EQ(view.AddressOf(overview.hosts.rows()[2].host), Host(2));
  EXPECT_EQ(overview.edges.total(), 25'000);
  EXPECT_EQ(overview.services.rows()[0].clients, 25'000);
  EXPECT_EQ(overview.services.rows()[0].traffic.bytes, 2'500'000);
  EXPECT_EQ(overview.zones[0].traffic.bytes, 2'500'000);
}

}  // namespace
}  // namespace hostgraph
