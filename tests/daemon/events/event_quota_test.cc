#include <fmt/format.h>
#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "daemon/events/event_store.h"
#include "daemon/events/summed_events.h"
#include "daemon/storage/history/coding.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

// A log with its copy on disk. The watch "" stands for first contacts.
class EventQuotas : public testing::Test {
 protected:
  static const EventKind* KindOf(const std::string& watch) {
    return AllEventKinds()[watch.empty() ? 1 : 0];
  }

  static std::shared_ptr<const EventOrigin> OriginOf(const std::string& watch) {
    return std::make_shared<EventOrigin>(
        EventOrigin{.kind = KindOf(watch), .watch = watch, .roles = {"a", "b"}});
  }

  void Open(size_t memory_bytes = MiB(40)) {
    memory_bytes_ = memory_bytes;
    log_.emplace(memory_bytes, 1);
    store_.emplace(*database_.TakeSnapshot(), AllEventKinds(), *log_);
  }

  void Save() {
    Changes changes;
    store_->Save(changes);
    database_.Commit(changes);
  }

  void Restart() {
    Save();
    Open(memory_bytes_);
  }

  // Each has hosts of its own, except for the `sweeper`.
  void Raise(const std::string& watch, size_t count, std::optional<Address> sweeper = {}) {
    Event event{.time = At(0s), .origin = OriginOf(watch), .hosts = {}};
    for (size_t i = 0; i < count; ++i, next_host_ += 2) {
      event.hosts = {sweeper.value_or(Host(next_host_)), Host(next_host_ + 1)};
      log_->Raise(event);
    }
  }

  EventLog::EventPage List(const EventLog::Selection& selection, Page page = {}) const {
    return log_->List(selection, page, std::pmr::get_default_resource());
  }

  std::string Kept(const std::string& watch, uint64_t after = 0) const {
    const auto page = List({.after = after, .kind = KindOf(watch), .watch = watch});
    return fmt::format("{} {}", page.total, page.complete ? "whole" : "lacking");
  }

  std::vector<uint64_t> Ids(const EventLog::Selection& selection = {},
                            Page page = {.limit = Page::kMaxLimit}) const {
    std::vector<uint64_t> ids;
    for (const Event& event : List(selection, page).events) ids.push_back(event.id);
    return ids;
  }

  uint64_t Dropped() const {
    Report report;
    log_->AddTo(report);
    return report.dropped_events;
  }

  Scratch scratch_;
  Database database_{{.path = scratch_.Path("db"), .mode = Database::Mode::kCreate}};
  size_t memory_bytes_ = 0;
  std::optional<EventLog> log_;
  std::optional<EventStore> store_;
  uint32_t next_host_ = 100;
};

TEST_F(EventQuotas, EachKindAndWatchKeepsItsNewestAlsoAcrossARestart) {
  Open();
  Raise("rare", 3);
  Raise("", 1000);
  Save();
  Raise("", 99'500);
  Raise("other", 2);
  EXPECT_EQ(Dropped(), 500);
  for (int run = 0; run < 2; ++run, Restart()) {
    EXPECT_EQ(Kept("rare"), "3 whole");
    EXPECT_EQ(Kept("other"), "2 whole");
    EXPECT_EQ(Kept("", /*after=*/502), "100000 lacking");
    EXPECT_EQ(Kept("", /*after=*/503), "100000 whole");
    EXPECT_EQ(Ids({}, {.offset = 1, .limit = 3}), (std::vector<uint64_t>{2, 3, 504}));
  }
  EXPECT_EQ(Dropped(), 0) << "the disk held more than the log";
}

TEST_F(EventQuotas, ASweepKeepsItsNewestAndPushesOutNoOtherHost) {
  Open();
  Raise("", 50);
  Raise("", 110'000, Host(1));
  Raise("", 10);
  for (int run = 0; run < 2; ++run, Restart()) {
    EXPECT_EQ(Kept(""), "105050 lacking");
    EXPECT_EQ(Kept("", /*after=*/10'060), "100000 whole");
    EXPECT_EQ(List({.host = Host(1)}).total, 105'050 - 60);
  }
}

TEST_F(EventQuotas, ShortOfMemoryASweepGivesWayFirstAndThenTheLargestQuota) {
  Open(MiB(2));
  Raise("rare", 100);
  Raise("", 3000);
  Raise("", 20'000, Host(1));
  EXPECT_EQ(List({}).total - List({.host = Host(1)}).total, 3100);
  Raise("noisy", 20'000);
  EXPECT_EQ(Kept("rare"), "100 whole");
  EXPECT_NEAR(static_cast<double>(List({.watch = "noisy"}).total),
              static_cast<double>(List({.watch = ""}).total), 2);
  EXPECT_EQ(List({}).total + Dropped(), 43'100);
  EXPECT_LE(log_->MemoryBytes(), MiB(2));
}

TEST_F(EventQuotas, RenamedWatchesKeepTheirEventsButShareOneQuotasMemory) {
  Open(KiB(512));
  for (const std::string name : {"a", "b", "c", "d"}) {
    log_->SetCountedOrigins(*KindOf(name), {OriginOf(name)});
    Raise(name, name == "a" ? 5 : 4000);
  }
  EXPECT_EQ(Kept("a"), "5 whole");
  EXPECT_NEAR(static_cast<double>(List({.watch = "d"}).total),
              static_cast<double>(List({}).total) / 2, 2);
}

TEST_F(EventQuotas, TheirNumberIsLimitedAndTheListSaysSo) {
  Open();
  log_->SetCountedOrigins(*KindOf("kept"), {OriginOf("kept")});
  Raise("kept", 1);
  for (size_t i = 0; i < EventLog::kMaxQuotas; ++i) Raise(std::to_string(i), 1);
  EXPECT_EQ(Dropped(), 1);
  Restart();
  EXPECT_EQ(Kept("0"), "0 lacking");
  EXPECT_EQ(List({.watch = "kept"}).total, 1);
}

TEST_F(EventQuotas, TheDiskHoldsJustWhatTheLogDoes) {
  Open(KiB(64));
  Dice dice(1);
  for (int step = 0; step < 200; ++step) {
    Raise(std::string(dice.Below(3), 'w'), dice.Below(300));
    if (dice.Below(3) == 0) Save();
    if (dice.Below(40) == 0) log_->Clear();
    if (dice.Below(5) > 0) continue;
    const auto before = std::tuple(Ids(), Kept(""), Kept("w"), Kept("ww"));
    Restart();
    ASSERT_EQ(std::tuple(Ids(), Kept(""), Kept("w"), Kept("ww")), before);
    ASSERT_EQ(Dropped(), 0);
  }
}

TEST_F(EventQuotas, EventsThatVersion020StoredGetQuotasToo) {
  // Its one group begins at id 250, with a watch's event and then 999 first contacts.
  Encoder group;
  for (uint32_t i = 0; i < 1000; ++i) {
    group.Varint(i).Instant(At(0s)).Byte(i < 2 ? 1 : 0);
    if (i < 2) group.Byte(i == 0 ? 0 : 1).Text(i == 0 ? "old" : "").Varint(2).Text("a").Text("b");
    group.Host(Host(i)).Host(Host(i + 1)).Varint(0);
  }
  Changes changes;
  changes.Put(Table::kState, KeyOf(KeyKind::kEvents).Fixed(250).bytes(), group.bytes());
  database_.Commit(changes);

  Open(KiB(256));
  Restart();
  EXPECT_EQ(Kept("", /*after=*/249), "999 whole");
  Raise("", 5000);
  Restart();
  EXPECT_EQ(Kept("old"), "1 lacking");
  EXPECT_EQ(Kept("old", /*after=*/249), "1 whole");
  EXPECT_EQ(Ids({.newest_first = true}).front(), 6249);
}

TEST_F(EventQuotas, ASummedEventGrowsInPlaceForFiveMinutesAlsoOnDisk) {
  Open();
  SummedEvents sums(*OriginOf("w"));
  const std::vector hosts{Host(1), Host(2)};
  const auto add = [&](Duration at, uint64_t matches, bool is_lower_bound) {
    sums.Add({Host(1), matches, is_lower_bound, {.hosts = hosts, .times = {}}}, At(at), *log_);
    Save();
  };
  add(0s, 7, false);
  add(10s, 0, true);
  add(299s, 5, false);
  add(300s, 2, false);
  Restart();
  const auto events = List({}).events;
  ASSERT_EQ(events.size(), 2);
  using Values = std::vector<Event::Value>;
  EXPECT_EQ(events[0].values, (Values{"10.0.0.1", uint64_t{12}, true, FormatTime(At(299s))}));
  EXPECT_EQ(events[1].values, (Values{"10.0.0.1", uint64_t{2}, false, FormatTime(At(300s))}));
}

}  // namespace
}  // namespace hostgraph
