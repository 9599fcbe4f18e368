#pragma once

#include <atomic>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/coverage.h"
#include "daemon/storage/archive/tables.h"

namespace hostgraph {

// What the archive holds and lacks, at one moment.
class ArchiveState {
 public:
  // The spans of kind kLost stand for any number within their time.
  ArchiveState(std::vector<Span> spans, uint64_t version);

  // Until a sensor upgrades tables of version 1, they lack outcomes and connections.
  bool has_outcomes() const { return version_ >= 2; }

  // For these sensors, or if there are none for all. It leaves out their spans of lost time, of
  // which there may be more than can be read.
  Coverage Cover(TimeRange asked, std::span<const std::string> sensors) const;

  // The part of `asked` in which the archive has to be searched for those. Mostly it is empty.
  TimeRange WhereSpansMayBeLost(TimeRange asked, std::span<const std::string> sensors) const;

  // Each one's name, and the time that it has sent.
  const std::map<std::string, TimeRange>& sensors() const { return sensors_; }

  // The coarsest in which these sensors have sent any of that time.
  std::optional<Duration> ResolutionOf(TimeRange asked, std::span<const std::string> sensors) const;

  // The start of the newest tick.
  std::optional<Time> clock() const { return clock_; }

 private:
  void NoteOpenEnds(std::span<const Span> runs);
  void NoteBeginnings(std::span<const Span> runs, std::span<const Span> not_begun, Time kept_from);

  uint64_t version_;
  std::vector<Span> sent_;
  std::vector<Span> losses_;
  std::vector<Span> lost_hulls_;
  std::vector<Span> open_ends_;  // The last of each sensor, where more is to come.
  std::map<std::string, TimeRange> sensors_;
  std::map<std::string, Time> first_captures_;  // Of the sensors that began by capturing live.
  std::optional<Time> clock_;
};

// The archive, for those who ask it. It only reads. Thread-safe.
class Archive {
 public:
  explicit Archive(const Settings::Archive& settings) : server_(settings, settings.url) {}

  // Also learns the names of hosts that sensors have sent. Throws ArchiveError.
  ArchiveState ReadState(const ClickHouse::RequestLimits& limits);

  const ClickHouse& server() const { return server_; }

 private:
  std::vector<Span> ReadSpans(const ClickHouse::RequestLimits& limits) const;
  void LearnNames(const ClickHouse::RequestLimits& limits) const;

  ClickHouse server_;
  std::atomic<uint64_t> learned_names_ = 0;  // The spans' sum of them, when they were last read.
};

}  // namespace hostgraph
