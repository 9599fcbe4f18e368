#include "daemon/storage/archive/sums_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <random>
#include <utility>

#include "daemon/storage/archive/clickhouse/sql.h"
#include "daemon/storage/archive/tables.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

using SumState = PeriodSum::State;

constexpr size_t kHoursOfDay = 24;

// After this, another builder takes a sum that was begun for abandoned.
constexpr Duration kLongestBuild = std::chrono::hours(1);

// A query that began before a sum was retired may still read it. None lasts over an hour.
constexpr Duration kKeptAfterRetiring = std::chrono::hours(2);

// So that an archive's past does not keep its newest hours waiting.
constexpr Duration kLongestCatchingUp = std::chrono::minutes(10);

// Above zero, with room for those of a day's other hours.
uint64_t NewSumId() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>(1, uint64_t{1} << 62)(device);
}

bool IsBegun(const PeriodSum& sum) { return sum.state == SumState::kBegun; }

}  // namespace

SumsBuilder::SumsBuilder(const ClickHouse& server, std::string name, std::function<bool()> go_on)
    : server_(server),
      name_(std::move(name)),
      limits_{.server_time = kLongestBuild, .go_on = std::move(go_on)},
      hours_at_once_(kHoursOfDay) {}

void SumsBuilder::CatchUp() {
  const SumsTables tables(server_, limits_);
  const std::optional<Arrivals> earlier = arrivals_;
  const auto end = SteadyClock::now() + kLongestCatchingUp;
  while (BuildNext(tables, earlier) && SteadyClock::now() < end) {
  }
}

void SumsBuilder::GiveUp(const ClickHouse::RequestLimits& limits) {
  std::vector<PeriodSum> begun = std::exchange(begun_, {});
  // They may have been more than the server can sum within its limits.
  if (begun.size() > 1) hours_at_once_ = begun.size() / 2;
  Write(begun, SumState::kRetired, limits);
}

// Returns whether it built any.
bool SumsBuilder::BuildNext(const SumsTables& tables, const std::optional<Arrivals>& earlier) {
  now_ = ServerTime(server_, limits_);
  SumsCatalog catalog = SumsCatalog::Read(server_, {}, limits_);
  const std::set<Time> days = tables.DaysWithRecords();
  ClearAway(tables, days, catalog);
  arrivals_ = catalog.arrivals;
  const Work work = FindWork(catalog, days, earlier ? &*earlier : nullptr);
  return !work.periods.empty() && std::ranges::none_of(catalog.sums, IsBegun) &&
         Build(tables, work, catalog.arrivals);
}

// Also those that lack rows, as after a power cut, and those of days that were dropped by hand.
void SumsBuilder::ClearAway(const SumsTables& tables, const std::set<Time>& days,
                            SumsCatalog& catalog) {
  std::map<uint64_t, uint64_t> rows = tables.RowsById();
  std::set<uint64_t> usable;
  for (const PeriodSum& sum : catalog.Usable()) usable.insert(sum.id);
  const auto outdated = std::ranges::partition(catalog.sums, [&](const PeriodSum& sum) {
    if (IsBegun(sum)) return sum.builder != name_ && now_ - sum.written < kLongestBuild;
    return usable.contains(sum.id) && rows[sum.id] == sum.rows &&
           days.contains(Floor(sum.period.from, PeriodSum::kDay));
  });
  Write(outdated, SumState::kRetired, limits_);
  catalog.sums.erase(outdated.begin(), outdated.end());

  std::vector<uint64_t> unread;
  server_.Select(fmt::format("SELECT id FROM {} FINAL WHERE state = {} AND written < {}",
                             server_.Qualified("sums"), static_cast<int>(SumState::kRetired),
                             sql::Milliseconds(now_ - kKeptAfterRetiring)),
                 limits_, std::mem_fn(&clickhouse::Reader::Count), [&](uint64_t id) {
                   if (rows.contains(id)) unread.push_back(id);
                   return true;
                 });
  for (const uint64_t id : unread) tables.Drop(id);
}

// The newest day's hours that lack sums. Whole days come last, as they save less.
SumsBuilder::Work SumsBuilder::FindWork(const SumsCatalog& catalog, const std::set<Time>& days,
                                        const Arrivals* earlier) {
  std::map<std::pair<Time, Duration>, uint64_t> ids;
  for (const PeriodSum& sum : catalog.Usable()) ids[{sum.period.from, sum.length()}] = sum.id;
  const auto is_quiet = [&](TimeRange hour) {
    return earlier != nullptr && ArrivalsIn(*earlier, hour) == ArrivalsIn(catalog.arrivals, hour);
  };
  Work of_hours;
  Work of_day;
  uint64_t unsummed = 0;
  for (const Time day : days) {
    if (catalog.expired_days.contains(day)) continue;
    const TimeRange whole{.from = day, .to = day + PeriodSum::kDay};
    Work work;
    for (TimeRange hour{.from = day, .to = day + PeriodSum::kHour};
         hour.to <= std::min(whole.to, now_);
         hour = {.from = hour.to, .to = hour.to + PeriodSum::kHour}) {
      if (const auto id = ids.find({hour.from, PeriodSum::kHour}); id != ids.end()) {
        work.ids_of_hours.push_back(id->second);
        continue;
      }
      ++unsummed;
      if (is_quiet(hour) && work.periods.size() < hours_at_once_) work.periods.push_back(hour);
    }
    if (!work.periods.empty()) {
      of_hours = {.periods = work.periods};
    } else if (work.ids_of_hours.size() == kHoursOfDay && !ids.contains({day, PeriodSum::kDay})) {
      of_day = {.periods = {whole}, .ids_of_hours = work.ids_of_hours};
    }
  }
  unsummed_hours_ = unsummed;
  return of_hours.periods.empty() ? of_day : of_hours;
}

// Returns false if it left the work to another builder.
bool SumsBuilder::Build(const SumsTables& tables, const Work& work, const Arrivals& arrivals) {
  const uint64_t first_id = NewSumId();
  begun_.clear();
  for (const TimeRange period : work.periods) {
    const auto later = (period.from - work.periods.front().from) / PeriodSum::kHour;
    begun_.push_back({.id = first_id + static_cast<uint64_t>(later),
                      .period = period,
                      .arrivals = ArrivalsIn(arrivals, period),
                      .builder = name_});
  }
  Write(begun_, SumState::kBegun, limits_);

  // Of those that began together, one goes on. If two do, they only waste work.
  bool is_whole = std::ranges::none_of(
      SumsCatalog::Read(server_, {}, limits_).sums,
      [&](const PeriodSum& other) { return IsBegun(other) && other.id < first_id; });
  if (is_whole && work.ids_of_hours.empty()) {
    tables.FillHours(begun_);
    hours_at_once_ = std::min(hours_at_once_ + 1, kHoursOfDay);
  } else if (is_whole) {
    tables.FillDay(begun_.front(), work.ids_of_hours);
    // The rows of an hour that was retired meanwhile may have gone.
    const SumsCatalog after = SumsCatalog::Read(server_, begun_.front().period, limits_);
    is_whole = std::ranges::all_of(work.ids_of_hours, [&](uint64_t id) {
      return std::ranges::count(after.sums, id, &PeriodSum::id) > 0;
    });
  }
  Write(begun_, is_whole ? SumState::kWhole : SumState::kRetired, limits_);
  begun_.clear();
  return is_whole;
}

void SumsBuilder::Write(std::span<PeriodSum> sums, SumState state,
                        const ClickHouse::RequestLimits& limits) const {
  if (sums.empty()) return;
  const Time now = ServerTime(server_, limits);
  for (PeriodSum& sum : sums) {
    sum.state = state;
    sum.written = now;
  }
  InsertPeriodSums(server_, sums, limits);
}

}  // namespace hostgraph
