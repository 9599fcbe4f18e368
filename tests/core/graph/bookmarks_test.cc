#include <gtest/gtest.h>

#include <map>
#include <random>
#include <vector>

#include "core/graph/tick_batcher.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr Time kLogBegins{1'700'000'000s};

// A log, a batcher that follows it, and a store that outlives the batcher.
class FollowedLog {
 public:
  explicit FollowedLog(const TickBatcher::Options& options) : options_(options) { Restart(); }

  // Each row has a source address of its own.
  void Write(Time end, Duration lasted, Traffic traffic) {
    rows_.push_back({.time = end,
                     .src = Address::V4(static_cast<uint32_t>(rows_.size())),
                     .dst = Address::V4(0x0a000001),
                     .traffic = traffic,
                     .lasted = lasted});
  }

  // False if a row has to wait.
  bool Read(size_t most = SIZE_MAX) {
    for (; most > 0 && next_ < rows_.size(); --most, ++next_) {
      const LogRow row{.from = {.offset = next_, .lines = next_},
                       .to = {.offset = next_ + 1, .lines = next_ + 1},
                       .packets = {&rows_[next_], 1}};
      if (!batcher_->AddRow(mark(), row, now_, [](const Packet& /*late*/) {})) return false;
    }
    return true;
  }

  void Wait(Duration time) { now_ += time; }
  void MoveClock() { batcher_->FollowWallClock(now_); }
  void Stop() { batcher_->Flush(); }

  // Saves the oldest ticks that are sealed.
  void Save(size_t most = SIZE_MAX) {
    for (; most > 0 && !sealed_.empty(); --most) {
      const SealedTick& tick = sealed_.front();
      EXPECT_EQ(tick.kind, SealedTick::Kind::kWhole);
      for (const TickRecord& record : tick.records)
        saved_[record.src][tick.start] += record.traffic.bytes;
      if (tick.bookmarks) saved_mark_ = tick.bookmarks->at("log").files.at(1);
      saved_clock_ = tick.start + options_.resolution - 1ns;
      sealed_.erase(sealed_.begin());
    }
  }

  // All that is not saved is lost.
  void Restart() {
    sealed_.clear();
    batcher_.emplace(options_, [this](SealedTick tick) { sealed_.push_back(std::move(tick)); });
    mark() = saved_mark_;
    for (Stretch& stretch : mark().stretches) {
      stretch = {.from = stretch.from,
                 .to = stretch.to,
                 .first_tick = stretch.first_tick,
                 .last_tick = stretch.last_tick,
                 .counted_before = stretch.counted_before};
    }
    next_ = mark().ResumePlace().offset / 2;  // A follower, too, starts further back.
    if (saved_clock_) {
      batcher_->Resume(*saved_clock_);
    } else {
      MoveClock();
    }
  }

  void FinishAndExpectEachRowOnce() {
    while (!Read()) {
      Wait(options_.resolution);
      MoveClock();
    }
    Stop();
    Save();
    for (const Packet& row : rows_) {
      uint64_t bytes = 0;
      for (const auto& [tick, share] : saved_[row.src]) bytes += share;
      ASSERT_EQ(bytes, row.traffic.bytes) << row.src.ToString();
    }
    EXPECT_TRUE(saved_mark_.stretches.empty());
  }

  Time now() const { return now_; }
  FileMark& mark() { return batcher_->EditBookmarks()["log"].files[1]; }
  const std::map<Time, uint64_t>& TicksOf(uint32_t row) { return saved_[Address::V4(row)]; }

 private:
  TickBatcher::Options options_;
  Time now_ = kLogBegins;
  std::vector<Packet> rows_;
  size_t next_ = 0;
  std::vector<SealedTick> sealed_;
  std::optional<TickBatcher> batcher_;
  std::map<Address, std::map<Time, uint64_t>> saved_;
  FileMark saved_mark_;
  std::optional<Time> saved_clock_;
};

TEST(Bookmarks, ARowThatWasSavedInPartGetsOnlyItsOtherTicksAgain) {
  FollowedLog log({.lateness = 10s});
  log.Write(kLogBegins, 3s, {.bytes = 400, .packets = 4});
  log.Read();
  log.Wait(9s);
  log.MoveClock();
  log.Save();
  ASSERT_EQ(log.TicksOf(0).size(), 2);

  log.Wait(1h);
  log.Restart();
  log.FinishAndExpectEachRowOnce();
  const std::map<Time, uint64_t> expected{
      {kLogBegins - 3s, 100}, {kLogBegins - 2s, 100}, {kLogBegins - 1s, 100}, {kLogBegins, 100}};
  EXPECT_EQ(log.TicksOf(0), expected);
}

TEST(Bookmarks, EachRowCountsOnceWhereverCrashesFall) {
  for (uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const auto up_to = [&](Duration most) {
      return Duration(random() % static_cast<uint64_t>(most.count()));
    };
    FollowedLog log({.lateness = up_to(8s),
                     .memory_bytes = seed % 3 == 0 ? 930 * OpenTick::kBytesPerSighting : SIZE_MAX});
    for (int step = 0; step < 300; ++step) {
      const uint64_t choice = random() % 40;
      if (choice < 15) {
        // Late, timely and future rows, with and without a duration.
        log.Write(choice == 0 ? Packet::kUntimed : log.now() + 3s - up_to(15s),
                  choice % 2 == 0 ? 0s : up_to(20s),
                  {.bytes = 1 + (random() % 10'000), .packets = 1 + (random() % 20)});
      } else if (choice < 24) {
        log.Read(random() % 60);
      } else if (choice < 31) {
        log.Wait(up_to(2s));
        log.MoveClock();
      } else if (choice < 33) {
        log.Wait(up_to(2s));
      } else if (choice < 38) {
        log.Save(random() % 4);
      } else {
        if (choice == 39) log.Stop();
        log.Save(random() % 8);
        log.Restart();
      }
    }
    log.FinishAndExpectEachRowOnce();
  }
}

TEST(Bookmarks, StaySmallUnderALongLateness) {
  FollowedLog log({.lateness = 1h});
  size_t most = 0;
  for (int second = 0; second < 5000; ++second) {
    log.Write(log.now() + (second % 7 == 0 ? 1h : 0h), second % 100 == 0 ? 2h : 0h,
              {.bytes = 1000, .packets = 10});
    log.Read();
    log.Wait(1s);
    log.MoveClock();
    log.Save();
    most = std::max(most, log.mark().stretches.size());
  }
  EXPECT_LE(most, 2 * BookmarkKeeper::kManyStretches);
  log.Restart();
  log.FinishAndExpectEachRowOnce();
}

TEST(Bookmarks, RowsWaitForRoomAndAreNotShed) {
  FollowedLog log({.memory_bytes = 2000 * OpenTick::kBytesPerSighting});
  for (int row = 0; row < 5000; ++row) log.Write(kLogBegins - 1h, 0s, {.bytes = 10, .packets = 1});
  EXPECT_FALSE(log.Read());
  log.FinishAndExpectEachRowOnce();
}

}  // namespace
}  // namespace hostgraph
