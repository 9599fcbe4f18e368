#include "daemon/history/history.h"

#include <gmock/gmock.h>

#include <filesystem>

#include "core/query/fetching_view.h"
#include "core/query/hosts.h"
#include "core/query/match/matcher.h"
#include "core/query/ordered_reach.h"
#include "core/query/seen.h"
#include "core/query/timeline.h"
#include "core/query/window_view.h"
#include "daemon/archive/journal_spool.h"
#include "daemon/archive/memory_spool.h"
#include "tests/support/plain_graph.h"
#include "tests/support/scratch.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// A store's writer with what it needs. Dropping it without Finish is as good as a crash.
class Rig {
 public:
  explicit Rig(size_t memory_bytes = MiB(64)) : memory_bytes_(memory_bytes) {
    settings.history.dir = scratch_.Path("history");
  }

  HistoryWriter& Open() {
    writer_.reset();
    alerts_.emplace(settings.watches, MemoryPlan::For(settings, 1), false, 1);
    return writer_.emplace(settings, Must(HistoryFolder::Claim(settings.history.dir, 1s)),
                           memory_bytes_, *alerts_);
  }

  std::string Contacts() const {
    std::string text;
    for (const Event& event : alerts_->EventsAfter(0).events) {
      text += fmt::format("{}>{} ", event.hosts[0].low & 0xffffff, event.hosts[1].low & 0xffffff);
    }
    return text;
  }

  Settings settings;

 private:
  size_t memory_bytes_;
  Scratch scratch_;
  std::optional<Alerts> alerts_;
  std::optional<HistoryWriter> writer_;
};

SealedTick TickOf(Duration at, const std::vector<std::pair<uint32_t, uint32_t>>& edges) {
  SealedTick tick{.start = At(at)};
  for (const auto& [src, dst] : edges)
    tick.records.push_back({Host(src), Host(dst), {}, Weight(1)});
  return tick;
}

SealedTick NewHosts(uint32_t second, uint32_t count, Dice& dice) {
  SealedTick tick{.start = At(second * 1s)};
  for (uint32_t i = 0; i < count; ++i) {
    tick.records.push_back({Host(1 + (second * count) + i), Host(0), {}, Weight(dice.Bits())});
  }
  return tick;
}

// The answers to one question of each kind, as text.
std::string Answers(GraphView& view, const Filter& filter, Address host, const Pattern& pattern) {
  constexpr Page kAll{.limit = 10'000};
  const auto name = [&](HostId id) { return view.AddressOf(id).ToString(); };
  const auto when = [](const Seen& seen) {
    return FormatTime(*seen.first) + FormatTime(*seen.last);
  };
  std::string text;
  for (const EdgeSelection& selection :
       {EdgeSelection{}, EdgeSelection::Of(host, Direction::kIn)}) {
    for (const auto& [src, dst, traffic] : ListEdges(view, filter, selection, kAll).TakeRows()) {
      text += fmt::format("{}>{} {} {} {}\n", name(src), name(dst), traffic.bytes, traffic.packets,
                          when(WhenSeen(view, {src, dst}, filter)));
    }
    for (const auto& [start, traffic] : Timeline(view, filter, selection, 3s, kAll).TakeRows()) {
      text += fmt::format("{} {}\n", FormatTime(start), traffic.bytes);
    }
  }
  for (const auto& [id, totals] : ListHosts(view, filter, HostSort::kBytes, {}, kAll).TakeRows()) {
    text += fmt::format("{} {} {} {}\n", name(id), totals.in.peers,
                        view.TotalsOf(id, filter).out.traffic.bytes,
                        when(WhenHostSeen(view, id, filter)));
  }
  for (const auto list : {ListReachable, ListOrderedReachable}) {
    for (const ReachedHost& row :
         list(view, filter, host, Direction::kIn, kAnyHops, kAll).TakeRows()) {
      text += fmt::format("{} {} {}\n", name(row.host), row.hops,
                          FormatTime(row.time.value_or(Time())));
    }
  }
  return text + std::to_string(ListMatches(view, pattern, filter, {}).total());
}

TEST(History, AnswersAsTheWindowDoesAndNeverDeniesAContact) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Dice dice(seed);
    Rig rig(KiB(40) * dice.Between(1, 100));  // Segments of 40 records and up; often a full filter.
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
      const Filter filter = RandomFilter(dice, 60);
      const Address host = model.rows[dice.Below(model.rows.size())].record.dst;
      const Pattern pattern = RandomPattern(dice, hosts);
      Budget budget;
      WindowView in_memory(window, budget);
      FetchingView on_disk(*snapshot, budget);
      ASSERT_EQ(Answers(on_disk, filter, host, pattern), Answers(in_memory, filter, host, pattern))
          << seed;
    }
  }
}

TEST(History, AQuestionAboutOneHostReadsLittle) {
  Rig rig;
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
  EXPECT_LT(cost({.src = Prefix(Host(777))}, 1), everything / 50);
  EXPECT_LT(cost({.src = Prefix(Host(777)), .dst = Prefix(Host(0))}, 1), everything / 50);
  EXPECT_LT(cost({.dst = Prefix(Host(777))}, 0), everything / 50);
}

TEST(History, RetentionByAgeForgetsTicksAndLaterContacts) {
  Rig rig;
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
    Rig rig(/*memory_bytes=*/20'000);
    HistoryWriter* writer = &rig.Open();
    const auto open = [&] { return writer->snapshot(); };
    std::optional<JournalSpool> spool(std::in_place, open);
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
      spool.emplace(open);
    }
    while (archive.TakeFrom(*spool)) {
    }
    EXPECT_EQ(archive.Packets(), writer->snapshot()->RecordsAtMost({})) << "seed " << seed;
    EXPECT_EQ(spool->Count().backlog, 0);
  }
}

TEST(JournalSpool, CountsWhatExpiresUnsent) {
  Rig rig;
  rig.settings.history.retention = 1min;
  HistoryWriter& writer = rig.Open();
  JournalSpool spool([&] { return writer.snapshot(); });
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

TEST(History, AFloodStaysWithinTheSizeLimit) {
  Rig rig(MiB(8));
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

TEST(History, FirstContactsKeepToTheirNetworksAndWaitForLearning) {
  Rig rig;
  rig.settings.first_contact = {.networks = {"n"}, .prefixes = {Prefix(Host(1))}, .learning = 1min};
  HistoryWriter& writer = rig.Open();
  writer.Add(TickOf(0s, {{1, 2}}));
  writer.Add(TickOf(59s, {{1, 3}}));
  writer.Add(TickOf(60s, {{1, 2}, {2, 1}, {4, 5}, {1, 1}}));
  EXPECT_EQ(rig.Contacts(), "2>1 1>1 ");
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
  scratch.Write("a/b/FORMAT", "hostgraph history format 2\n");
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 1s)), HasSubstr("from a newer hostgraph"));
  scratch.Write("a/b/FORMAT", "");
  EXPECT_THAT(ErrorOf(HistoryFolder::Claim(path, 1s)), HasSubstr("damaged"));
}

}  // namespace
}  // namespace hostgraph
