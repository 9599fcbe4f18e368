#pragma once

#include <optional>
#include <span>

#include "core/graph/stray_filter.h"
#include "core/model/gaps.h"
#include "daemon/inputs/files/packet_sorter.h"
#include "daemon/inputs/logs/rows/spreader.h"
#include "daemon/inputs/packet_stream.h"
#include "daemon/inputs/source/source.h"

namespace hostgraph {

// The rows of all logs of a replay. They are read first, sorted together, and then spread over
// their time.
class ReplayedLogs final : public PacketStream {
 public:
  ReplayedLogs(Duration resolution, size_t memory_bytes, SourceTable& sources, PacketSink& sink)
      : sources_(sources),
        sink_(sink),
        sorter_(memory_bytes / 4 * 3),
        spreader_(resolution, memory_bytes / 4) {}

  // Before the first Add, if the replay goes on from a history.
  void SetStoredClock(Time clock) { stored_clock_ = clock; }

  // Before the first Refill. Fails if they fit neither into memory nor into $TMPDIR.
  Result<> Add(std::span<const Packet> flows);

  // The earliest row's time, if the history has too many of the rows to take them for new. Some may
  // be older than its end, as a connection is logged only when it has been silent for a while.
  std::optional<Time> CoveredStart() const {
    return covered_ > count_ / 4 ? std::optional(earliest_) : std::nullopt;
  }

  bool empty() const { return count_ == 0; }

  Result<> Refill() override;

 private:
  Result<> FillBatch();
  void Start(const Packet& flow);
  void WarnOfStrays();

  SourceTable& sources_;
  PacketSink& sink_;
  std::optional<Time> stored_clock_;
  uint64_t count_ = 0;
  uint64_t covered_ = 0;
  Time earliest_ = Time::max();
  PacketSorter sorter_;  // By their starts, which it has in `time`.
  PacketBatch sorted_;
  size_t next_sorted_ = 0;
  bool has_more_sorted_ = true;
  Spreader spreader_;
  std::optional<StrayFilter> strays_;  // From the first Refill on.
};

}  // namespace hostgraph
