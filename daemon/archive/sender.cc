#include "daemon/archive/sender.h"

#include <array>

#include "core/model/host_names.h"
#include "core/model/text.h"
#include "daemon/archive/journal_spool.h"
#include "daemon/history/history.h"
#include "daemon/system/log.h"
#include "exporters/clickhouse/sql.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

constexpr Duration kWakePeriod = 50ms;
constexpr Duration kFirstRetry = 250ms;
constexpr Duration kLongestRetry = 2s;
constexpr Duration kLastChance = 5s;
constexpr Duration kRetentionPeriod = 1h;

// For one request. It doubles when it runs out, so that a slow link still gets its batch through.
constexpr Duration kFirstPatience = 8s;
constexpr Duration kLongestPatience = 2min;

// A row, its copy in the other order, their columns, and those compressed.
constexpr size_t kBytesPerRow = 400;
constexpr size_t kMostBlockRows = 250'000;

std::string HostName() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return Printable(name.data());
}

}  // namespace

ArchiveSender::ArchiveSender(const Settings& settings, const MemoryPlan& plan, bool live,
                             History* history)
    : server_(settings.archive, settings.archive.url),
      sensor_(settings.archive.sensor.empty() ? HostName() : settings.archive.sensor),
      live_(live),
      block_rows_(
          std::min(plan.archive_batch / (kBytesPerRow + (2 * sensor_.size())), kMostBlockRows)),
      history_(history),
      patience_(kFirstPatience),
      sent_{.sensor = sensor_,
            .resolution = settings.resolution,
            .grace = (2 * settings.archive.interval) + settings.lateness + settings.resolution +
                     kFirstPatience},
      report_{.sensor = sensor_},
      published_(report_) {
  if (history != nullptr) {
    spool_ = std::make_unique<JournalSpool>([history] { return history->Records(); });
  } else {
    auto queue = std::make_unique<MemorySpool>(plan.archive_queue, settings.resolution);
    queue_ = queue.get();
    spool_ = std::move(queue);
  }
  Publish();
  thread_ = std::jthread([this] { Run(); });
}

ArchiveSender::~ArchiveSender() {
  BeginStopping();
  give_up_at_ = SteadyClock::now() + kLastChance;
  stop_.Raise();
}

void ArchiveSender::Push(const SealedTick& tick) {
  if (queue_ != nullptr) queue_->Push(tick, /*may_wait=*/!live_);
}

void ArchiveSender::BeginStopping() {
  if (queue_ != nullptr) queue_->StopWaiting();
}

Report::ArchiveReport ArchiveSender::MakeReport() const {
  Report::ArchiveReport report = published_.Get();
  if (queue_ != nullptr) {
    const Spool::Figures figures = queue_->Count();
    report.backlog_records += figures.backlog;
    report.lost_records = figures.lost;
    report.memory_bytes += queue_->MemoryBytes();
  }
  return report;
}

void ArchiveSender::Run() {
  NameThisThread("archive");
  for (Duration retry = kFirstRetry; !stop_.raised();) {
    if (Attempt()) {
      retry = kFirstRetry;
      Pause(server_.settings().interval);
    } else {
      stop_.Sleep(std::exchange(retry, std::min(2 * retry, kLongestRetry)));
    }
  }
  Attempt();
  if (const uint64_t left = MakeReport().backlog_records; left > 0) {
    Log(LogLevel::kWarning, "{} records were not sent to the archive; {}", left,
        queue_ == nullptr ? "they wait in the history" : "without history.dir they are lost");
  }
}

void ArchiveSender::Pause(Duration duration) {
  const auto end = SteadyClock::now() + duration;
  while (SteadyClock::now() < end && is_finished_ == closes_ &&
         (queue_ == nullptr || !queue_->IsFillingUp()) && stop_.Sleep(kWakePeriod)) {
  }
}

// Returns whether all that there was has been sent.
bool ArchiveSender::Attempt() {
  const bool was_failing = !report_.error.empty();
  try {
    while (SendNext()) Publish();
    report_.error.clear();
    if (was_failing) Log(LogLevel::kInfo, "the archive takes records again");
  } catch (const StorageError& error) {
    if (report_.error.empty())
      Log(LogLevel::kError, "cannot send to the archive: {}", error.what());
    report_.error = Printable(error.what());
    ++report_.errors;
    is_connected_ = false;
    if (queue_ != nullptr) queue_->SetDraining(false);
  }
  if (report_.error.empty() && !stop_.raised()) Retain();
  Publish();
  return report_.error.empty();
}

// Returns whether more may be ready.
bool ArchiveSender::SendNext() {
  const bool is_retry = batch_.has_value();
  if (!is_retry) {
    const bool was_finished = is_finished_;
    batch_ = spool_->Take(block_rows_ / 2, [&](uint64_t stream) { return FindMark(stream); });
    closes_ = was_finished && !(batch_ && batch_->is_followed);
    if (!batch_ && closes_ != sent_.is_closed && !sent_.range.empty()) {
      batch_ = {.stream = sent_.stream,
                .mark = {.generation = sent_.generation, .until = *report_.sent_until}};
    }
    if (!batch_) return false;
    Publish();
    clickhouse::Consolidate(batch_->rows);
  }
  Connect();
  Send(*batch_);
  report_.sent_until = batch_->mark.until;
  report_.sent_records += batch_->records;
  report_.error.clear();
  patience_ = kFirstPatience;
  if (queue_ != nullptr) queue_->SetDraining(true);
  return std::exchange(batch_, std::nullopt)->is_followed || is_retry;
}

// Its failure holds no record up, and so is not the sender's.
void ArchiveSender::Retain() {
  if (!report_.sent_until || report_.sent_until == retained_at_ ||
      SteadyClock::now() < next_retention_)
    return;
  retained_at_ = *report_.sent_until;
  try {
    ApplyRetention(server_, retained_at_, Patience());
    // A replay's clock leaps.
    if (live_) next_retention_ = SteadyClock::now() + kRetentionPeriod;
  } catch (const ArchiveError& error) {
    next_retention_ = SteadyClock::now() + kRetentionPeriod;
    ++report_.errors;
    Log(LogLevel::kWarning, "cannot drop old days from the archive: {}", error.what());
  }
}

std::optional<Spool::Mark> ArchiveSender::FindMark(uint64_t stream) {
  Connect();
  std::optional<Spool::Mark> mark;
  server_.Select(
      fmt::format("SELECT argMax(generation, written), max(until) FROM {} WHERE sensor = {} AND "
                  "stream = {} AND kind = 0 GROUP BY stream",
                  server_.Qualified("spans"), sql::Literal(sensor_), stream),
      Patience(),
      [](clickhouse::Reader& row) {
        return Spool::Mark{.generation = row.Count(), .until = row.Instant()};
      },
      [&](const Spool::Mark& found) { return (mark = found).has_value(); });
  return mark;
}

// The spans go last: they say that the rest has arrived.
void ArchiveSender::Send(const Spool::Batch& batch) {
  SendNames(batch);
  clickhouse::ForEachBlock(
      batch.rows, sensor_, batch.stream, block_rows_,
      [&](std::string_view block) { server_.InsertBlock("records", block, Patience()); });
  SendSpans(batch);
}

void ArchiveSender::SendNames(const Spool::Batch& batch) {
  boost::unordered_flat_set<Address> unsent;
  clickhouse::Writer rows;
  for (const clickhouse::Row& row : batch.rows) {
    for (const Address host : {row.timed.record.src, row.timed.record.dst}) {
      if (!host.IsName() || sent_names_.contains(host) || !unsent.insert(host).second) continue;
      if (const auto name = host_names::NameOf(host)) rows.Text(*name);
    }
  }
  if (rows.bytes().empty()) return;
  server_.InsertRows("names", rows.bytes(), Patience());
  sent_names_.insert(unsent.begin(), unsent.end());
}

void ArchiveSender::SendSpans(const Spool::Batch& batch) {
  if (std::exchange(sent_.stream, batch.stream) != batch.stream) {
    sent_.range = kNoTime;
    sent_.opened = WallClock();
  }
  for (const clickhouse::Row& row : batch.rows) {
    sent_.range =
        sent_.range.Hull({.from = row.timed.tick, .to = row.timed.tick + sent_.resolution});
  }
  if (!sent_.range.empty()) sent_.range.to = std::max(sent_.range.to, batch.mark.until);
  sent_.generation = batch.mark.generation;
  sent_.is_closed = closes_;
  sent_.names = sent_names_.size();
  sent_.written = std::max(sent_.written + Duration(1), WallClock());

  std::vector<Span> spans;
  const auto add = [&](clickhouse::SpanKind kind, TimeRange range) {
    if (range.empty()) return;
    spans.push_back(sent_);
    spans.back().kind = kind;
    spans.back().range = range;
  };
  add(clickhouse::SpanKind::kExpired, batch.let_go);
  for (const TimeRange gap : batch.lost) add(clickhouse::SpanKind::kLost, gap);
  add(clickhouse::SpanKind::kSent, sent_.range);
  if (!spans.empty()) InsertSpans(server_, spans, Patience());
}

void ArchiveSender::Connect() {
  if (!is_connected_) CreateTables(server_, Patience());
  is_connected_ = true;
}

void ArchiveSender::Publish() {
  Spool::Figures figures;
  try {
    if (queue_ == nullptr) figures = spool_->Count();
  } catch (const StorageError&) {
    figures = {.backlog = report_.backlog_records, .lost = report_.lost_records};
  }
  report_.backlog_records = figures.backlog;
  report_.lost_records = figures.lost;
  // A replay's clock would otherwise expire records before they had their turn.
  if (history_ != nullptr)
    history_->KeepFrom(report_.error.empty() ? report_.sent_until.value_or(Time::min())
                                             : Time::max());
  next_publishing_ = SteadyClock::now() + 1s;
  Report::ArchiveReport report = report_;
  if (batch_) {
    report.backlog_records += batch_->records;
    report.memory_bytes = batch_->rows.capacity() * sizeof(clickhouse::Row);
  }
  published_.Set(std::move(report));
}

ClickHouse::Patience ArchiveSender::Patience() {
  return {.for_server = kLongestPatience, .go_on = [this, end = SteadyClock::now() + patience_] {
            const auto now = SteadyClock::now();
            if (now >= next_publishing_) Publish();
            if (now >= end) patience_ = std::min(2 * patience_, kLongestPatience);
            return now < std::min(end, give_up_at_.load());
          }};
}

}  // namespace hostgraph
