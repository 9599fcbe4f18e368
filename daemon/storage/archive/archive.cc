#include "daemon/storage/archive/archive.h"

#include <algorithm>

#include "core/model/host_names.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

using clickhouse::SpanKind;

constexpr size_t kMaxSpans = 100'000;

// No sensors stand for all, and so does a span without one.
bool IsAmong(const std::string& sensor, std::span<const std::string> sensors) {
  return sensors.empty() || sensor.empty() || std::ranges::count(sensors, sensor) > 0;
}

}  // namespace

ArchiveState::ArchiveState(std::vector<Span> spans, uint64_t version) : version_(version) {
  const auto sent =
      std::ranges::partition(spans, [](const Span& span) { return span.kind != SpanKind::kSent; });
  losses_.assign(spans.begin(), sent.begin());
  // Days are dropped oldest first. What is sent of them later on is there until the next time.
  Span dropped;
  for (const Span& loss : losses_) {
    if (!loss.sensor.empty()) continue;
    dropped.range = dropped.range.Hull(loss.range);
    dropped.opened = std::max(dropped.opened, loss.opened);
  }
  std::erase_if(losses_, [&](const Span& loss) {
    return loss.kind == SpanKind::kLost && dropped.range.Covers(loss.range);
  });
  for (Span& span : sent) {
    if (span.opened <= dropped.opened)
      span.range.from = std::max(span.range.from, dropped.range.to);
    TimeRange& held = sensors_.try_emplace(span.sensor, kNoTime).first->second;
    held = held.Hull(span.range);
    if (span.range.empty()) continue;
    clock_ = std::max<std::optional<Time>>(clock_, span.range.to - span.resolution);
  }
  sent_.assign(sent.begin(), sent.end());
  NoteOpenEnds();
}

// A stream that was not closed is behind; or, if its sensor has begun another since, it lost its
// end.
void ArchiveState::NoteOpenEnds() {
  std::map<std::pair<std::string, uint64_t>, Span> streams;
  for (const Span& span : sent_) {
    Span& whole = streams.try_emplace({span.sensor, span.stream}, span).first->second;
    if (std::pair(span.range.to, span.is_closed) > std::pair(whole.range.to, whole.is_closed)) {
      whole.is_closed = span.is_closed;
    }
    whole.range = whole.range.Hull(span.range);
  }
  std::vector<Span> runs;
  runs.reserve(streams.size());
  for (const auto& [key, whole] : streams) runs.push_back(whole);
  std::ranges::sort(runs, {}, [](const Span& run) { return std::tie(run.sensor, run.opened); });
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    if (run->is_closed || run->range.empty()) continue;
    if (run + 1 == runs.end() || run[1].sensor != run->sensor) {
      open_ends_.push_back(*run);
    } else {
      losses_.push_back({.sensor = run->sensor,
                         .kind = SpanKind::kLost,
                         .range = {.from = run->range.to, .to = run[1].range.from}});
    }
  }
}

Coverage ArchiveState::Cover(TimeRange asked, std::span<const std::string> sensors) const {
  TimeRange held = kNoTime;
  for (const auto& [sensor, range] : sensors_) {
    if (IsAmong(sensor, sensors)) held = held.Hull(range);
  }
  LossLog expiries;
  bool lacks_records = false;
  for (const Span& loss : losses_) {
    if (!IsAmong(loss.sensor, sensors)) continue;
    if (loss.kind == SpanKind::kExpired) expiries.NoteExpired(loss.range);
    lacks_records |= loss.kind == SpanKind::kLost && loss.range.Overlaps(asked);
  }
  Coverage coverage = expiries.Cover(asked, held);
  for (const Span& open : open_ends_) {
    lacks_records |= IsAmong(open.sensor, sensors) && held.to - open.range.to > open.grace &&
                     coverage.range.Overlaps({.from = open.range.to});
  }
  if (lacks_records) coverage.shortfall = Shortfall::kUnsent;
  return coverage;
}

std::optional<Duration> ArchiveState::ResolutionOf(TimeRange asked,
                                                   std::span<const std::string> sensors) const {
  std::optional<Duration> coarsest;
  for (const Span& span : sent_) {
    if (IsAmong(span.sensor, sensors) && span.range.Overlaps(asked) &&
        span.resolution > coarsest.value_or(Duration::zero())) {
      coarsest = span.resolution;
    }
  }
  return coarsest;
}

ArchiveState Archive::ReadState(const ClickHouse::RequestLimits& limits) {
  const uint64_t version = server_.SchemaVersion(limits);
  if (version == 0) {
    throw ArchiveError(fmt::format("no sensor has sent to the database {} yet",
                                   Quoted(server_.settings().database)));
  }
  std::vector<Span> spans = ReadSpans(limits);
  uint64_t names = 0;
  for (const Span& span : spans) names += span.names;
  if (names != learned_names_) LearnNames(limits);
  learned_names_ = names;
  return {std::move(spans), version};
}

std::vector<Span> Archive::ReadSpans(const ClickHouse::RequestLimits& limits) const {
  std::vector<Span> spans;
  server_.Select(
      fmt::format("SELECT sensor, stream, kind, since, max(until), max(resolution), max(grace), "
                  "argMax(is_closed, until * 2 + is_closed), max(names), max(opened) "
                  "FROM {} GROUP BY sensor, stream, kind, since",
                  server_.Qualified("spans")),
      limits,
      [](clickhouse::Reader& row) {
        return Span{.sensor = std::string(row.Text()),
                    .stream = row.Count(),
                    .kind = static_cast<SpanKind>(row.Number<uint8_t>()),
                    .range = {.from = row.Instant(), .to = row.Instant()},
                    .resolution = row.Instant().time_since_epoch(),
                    .grace = row.Instant().time_since_epoch(),
                    .is_closed = row.Number<uint8_t>() != 0,
                    .names = row.Count(),
                    .opened = row.Instant()};
      },
      [&](const Span& span) {
        if (spans.size() == kMaxSpans)
          throw ArchiveError(fmt::format("its table of spans has over {} rows", kMaxSpans));
        spans.push_back(span);
        return true;
      });
  return spans;
}

void Archive::LearnNames(const ClickHouse::RequestLimits& limits) const {
  server_.Select("SELECT name FROM " + server_.Qualified("names"), limits,
                 std::mem_fn(&clickhouse::Reader::Text), [](std::string_view name) {
                   if (const auto learned = host_names::Learn(name); !learned)
                     throw ArchiveError(learned.error());
                   return true;
                 });
}

}  // namespace hostgraph
