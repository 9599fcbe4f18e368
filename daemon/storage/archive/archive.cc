#include "daemon/storage/archive/archive.h"

#include <algorithm>

#include "core/model/host_names.h"
#include "core/model/text.h"
#include "daemon/storage/archive/cluster.h"

namespace hostgraph {
namespace {

using clickhouse::SpanKind;

constexpr size_t kMaxSpans = 100'000;

// No sensors stand for all, and so does a span without one.
bool IsAmong(const std::string& sensor, std::span<const std::string> sensors) {
  return sensors.empty() || sensor.empty() || std::ranges::count(sensors, sensor) > 0;
}

// One span for each stream, by sensor and then in the order in which they were opened.
std::vector<Span> WholeStreams(std::span<const Span> sent) {
  std::map<std::pair<std::string, uint64_t>, Span> streams;
  for (const Span& span : sent) {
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
  return runs;
}

}  // namespace

ArchiveState::ArchiveState(std::vector<Span> spans, uint64_t version) : version_(version) {
  std::vector<Span> not_begun;
  for (Span& span : spans) {
    if (span.kind == SpanKind::kSent) {
      sent_.push_back(std::move(span));
    } else if (span.kind == SpanKind::kLost) {
      lost_hulls_.push_back(std::move(span));
    } else if (span.kind == SpanKind::kExpired) {
      losses_.push_back(std::move(span));
    } else if (span.kind == SpanKind::kNotBegun) {
      not_begun.push_back(std::move(span));
    }
  }
  // Days are dropped oldest first. What is sent of them later on is there until the next time.
  Span dropped;
  for (const Span& loss : losses_) {
    if (!loss.sensor.empty()) continue;
    dropped.range = dropped.range.Hull(loss.range);
    dropped.opened = std::max(dropped.opened, loss.opened);
  }
  for (Span& hull : lost_hulls_) {
    if (hull.opened <= dropped.opened)
      hull.range.from = std::max(hull.range.from, dropped.range.to);
  }
  for (Span& span : sent_) {
    if (span.opened <= dropped.opened)
      span.range.from = std::max(span.range.from, dropped.range.to);
    TimeRange& held = sensors_.try_emplace(span.sensor, kNoTime).first->second;
    held = held.Hull(span.range);
    if (span.range.empty()) continue;
    clock_ = std::max<std::optional<Time>>(clock_, span.range.to - span.resolution);
  }
  const std::vector<Span> runs = WholeStreams(sent_);
  NoteOpenEnds(runs);
  NoteBeginnings(runs, not_begun, dropped.range.to);
}

// A sensor without history does not know that it ran before, and so that it was down in between.
void ArchiveState::NoteBeginnings(std::span<const Span> runs, std::span<const Span> not_begun,
                                  Time kept_from) {
  std::map<std::pair<std::string, uint64_t>, Time> beginnings;
  for (const Span& span : not_begun) beginnings[{span.sensor, span.stream}] = span.range.to;
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    const auto began = beginnings.find({run->sensor, run->stream});
    if (began == beginnings.end()) continue;
    if (run != runs.begin() && run[-1].sensor == run->sensor) {
      losses_.push_back(
          {.sensor = run->sensor,
           .kind = SpanKind::kLost,
           .range = {.from = std::max(run[-1].range.to, kept_from), .to = began->second}});
    } else if (run->range.from <= sensors_.at(run->sensor).from) {
      first_captures_.emplace(run->sensor, began->second);
    }
  }
}

// A stream that was not closed is behind; or, if its sensor has begun another since, it lost its
// end.
void ArchiveState::NoteOpenEnds(std::span<const Span> runs) {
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
  Time first_capture = Time::max();
  for (const auto& [sensor, range] : sensors_) {
    if (!IsAmong(sensor, sensors)) continue;
    held = held.Hull(range);
    const auto first = first_captures_.find(sensor);
    first_capture =
        std::min(first_capture, first == first_captures_.end() ? Time::min() : first->second);
  }
  LossLog expiries;
  // Only time before all of these sensors is missing. That one of them came later is no gap.
  if (!held.empty()) {
    GapList before;
    before.Add({.range = {.to = first_capture}, .reason = Shortfall::kNotCapturing});
    expiries.NoteGaps(before);
  }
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

TimeRange ArchiveState::WhereSpansMayBeLost(TimeRange asked,
                                            std::span<const std::string> sensors) const {
  TimeRange doubtful = kNoTime;
  for (const Span& hull : lost_hulls_) {
    if (IsAmong(hull.sensor, sensors)) doubtful = doubtful.Hull(hull.range.Intersect(asked));
  }
  return doubtful;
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
  RefuseUnevenReplicas(server_, limits);
  std::vector<Span> spans = ReadSpans(limits);
  uint64_t names = 0;
  for (const Span& span : spans) names += span.names;
  if (names != learned_names_) LearnNames(limits);
  learned_names_ = names;
  return {std::move(spans), version};
}

// All of a sensor's lost time comes as one span.
std::vector<Span> Archive::ReadSpans(const ClickHouse::RequestLimits& limits) const {
  std::vector<Span> spans;
  server_.Select(
      fmt::format(
          "SELECT sensor, max(stream), kind, min(since), max(until), max(resolution), max(grace), "
          "argMax(is_closed, until * 2 + is_closed), max(names), max(opened) "
          "FROM {} GROUP BY sensor, kind, if(kind = 1, 0, stream), if(kind = 1, 0, since)",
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
  server_.Select(
      "SELECT name, toUInt8(0) FROM " + server_.Qualified("names"), limits,
      [](clickhouse::Reader& row) { return std::pair{row.Text(), row.Number<uint8_t>()}.first; },
      [](std::string_view name) {
        if (const auto learned = host_names::Learn(name); !learned)
          throw ArchiveError(learned.error());
        return true;
      });
}

}  // namespace hostgraph
