#include "daemon/history/history.h"

#include "core/model/text.h"
#include "daemon/history/restore.h"
#include "daemon/system/log.h"
#include "daemon/system/service_manager.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// Live, tier=history should trail the window by little. A replay gains from fewer, larger saves.
constexpr Duration kLiveSavePeriod = 500ms;
constexpr Duration kReplaySavePeriod = 2s;
constexpr Duration kWakePeriod = 100ms;
constexpr Duration kRecoveryPeriod = 1s;

}  // namespace

Result<std::unique_ptr<History>> History::Open(const Settings& settings, const MemoryPlan& plan,
                                               bool live, GraphStore& graph) {
  const auto fail = [&](std::string_view cause) {
    return Fail("cannot use the history in {}: {}", Printable(settings.history.dir),
                Printable(cause));
  };
  auto folder = HistoryFolder::Claim(settings.history.dir, settings.resolution);
  if (!folder) return fail(folder.error());
  service_manager::ExtendStartTimeout();
  try {
    std::unique_ptr<History> history(
        new History(settings, *std::move(folder), plan, live, graph.alerts()));
    const Progress& progress = history->writer_.progress();
    if (progress.began) {
      history->resumed_clock_ = progress.clock;
      Restore(*history->writer_.snapshot(), progress, settings, graph);
    }
    history->NoteSaved();
    history->thread_ = std::jthread([&self = *history] { self.Write(); });
    return history;
  } catch (const StorageError& error) {
    return fail(
        fmt::format("{}. Nothing was deleted. If it is damaged, restore a backup, or move it away "
                    "to start afresh",
                    error.what()));
  }
}

History::History(const Settings& settings, HistoryFolder folder, const MemoryPlan& plan, bool live,
                 Alerts& alerts)
    : resolution_(settings.resolution),
      contact_retention_(settings.history.contact_retention),
      live_(live),
      queue_(plan.history_queue),
      writer_(settings, std::move(folder), plan.history, alerts) {}

void History::Push(const SealedTick& tick) {
  if (live_ && !queue_.HasRoomFor(tick)) {
    NoteUnsaved(tick);
  } else {
    queue_.Push(tick);
  }
}

void History::Finish(std::optional<Time> clock) {
  queue_.AwaitEmpty();
  const std::scoped_lock lock(mutex_);
  next_recovery_ = {};
  Attempt([&] {
    writer_.Finish(clock);
    NoteSaved();
  });
}

std::shared_ptr<const JournalSnapshot> History::Records() const {
  if (auto snapshot = writer_.snapshot()) return snapshot;
  throw StorageError("the database is closed until the disk works again");
}

History::Contact History::FindContact(HostPair pair) const {
  const Progress saved = saved_.Get();
  const Time remembered_from = Floor(saved.clock - contact_retention_, resolution_);
  Contact contact{.seen = writer_.ledger().Find(pair, Floor(saved.clock, resolution_)),
                  .coverage = {}};
  if (saved.began)
    contact.coverage.range = {.from = std::max(*saved.began, remembered_from),
                              .to = saved.saved_until};
  if (saved.ledger_gaps.Overlaps({.from = remembered_from}) || !published_.Get().error.empty()) {
    contact.coverage.shortfall = Shortfall::kUnsaved;
  }
  return contact;
}

Report::HistoryReport History::MakeReport() const {
  Report::HistoryReport report = published_.Get();
  const Progress saved = saved_.Get();
  if (saved.began) report.saved_until = saved.saved_until;
  const Ledger::Counters& ledger = writer_.ledger().counters();
  report.edge_lookups_filtered = ledger.filtered_lookups;
  report.edge_lookups = ledger.lookups;
  report.skipped_contacts = ledger.skipped_records;
  report.pairs = ledger.pairs;
  report.unsaved_records = unsaved_records_;
  report.memory_bytes += queue_.bytes();
  return report;
}

void History::Write() {
  NameThisThread("history");
  auto next_save = SteadyClock::now();
  bool has_news = false;
  while (const std::optional<size_t> waiting = queue_.AwaitTicksFor(kWakePeriod)) {
    const std::scoped_lock lock(mutex_);
    if (*waiting > 0) {
      Take(queue_.Front());
      queue_.Pop();
      has_news = true;
    }
    if ((has_news || !error_.empty()) && SteadyClock::now() >= next_save) {
      next_save = SteadyClock::now() + (live_ ? kLiveSavePeriod : kReplaySavePeriod);
      Attempt([&] {
        writer_.Save();
        NoteSaved();
      });
      has_news = false;
    }
  }
}

void History::Take(const SealedTick& tick) {
  if (!Attempt([&] { writer_.Add(tick); })) NoteUnsaved(tick);
}

void History::NoteUnsaved(const SealedTick& tick) {
  if (tick.records.empty()) return;
  unsaved_records_ += tick.records.size();
  unsaved_.With([&](TimeRange& range) {
    range = range.Hull({.from = tick.start, .to = tick.start + resolution_});
  });
}

void History::NoteSaved() {
  saved_.Set(writer_.progress());
  const size_t disk_bytes = writer_.DiskBytes();
  const size_t memory_bytes = writer_.MemoryBytes();
  published_.With([&](Report::HistoryReport& report) {
    report.disk_bytes = disk_bytes;
    report.memory_bytes = memory_bytes;
  });
}

bool History::Attempt(absl::FunctionRef<void()> work) {
  writer_.NoteGap(unsaved_.With([](TimeRange& range) { return std::exchange(range, kNoTime); }));
  if (!error_.empty() && SteadyClock::now() < next_recovery_) return false;
  try {
    if (!error_.empty()) writer_.Recover();
    work();
    if (!std::exchange(error_, "").empty()) Log(LogLevel::kInfo, "history is being written again");
  } catch (const StorageError& error) {
    if (error_.empty()) {
      error_ = Printable(error.what());
      Log(LogLevel::kError, "cannot write history, and will keep trying: {}", error_);
    }
    next_recovery_ = SteadyClock::now() + kRecoveryPeriod;
  }
  published_.With([&](Report::HistoryReport& report) { report.error = error_; });
  return error_.empty();
}

}  // namespace hostgraph
