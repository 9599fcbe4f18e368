#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "core/graph/stray_filter.h"
#include "daemon/inputs/files/packet_reader.h"
#include "daemon/inputs/frames/wrapping_advisor.h"
#include "daemon/inputs/source/source_table.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// One file of a replay, with its next packets at hand. It is open only from its turn to its end, so
// hundreds of rotated files need few descriptors and buffers.
class ReplayedFile {
 public:
  ReplayedFile(std::string path, ReadOptions options, SourceStatus& status, const StopSignal& stop,
               std::atomic<uint64_t>& read_bytes);

  // Checks that the file can be read, and learns when it starts. Leaves a pipe untouched.
  Result<> Probe();

  // Reads the whole file without a trace. If its packets are out of order by more than `lateness`,
  // it will be sorted when its turn comes. Leaves a pipe untouched.
  void Survey(Duration lateness);

  // By its packets so far.
  bool NeedsSorting(Duration lateness) const;

  // For the only file that goes on from a history.
  void SetStoredClock(Time clock) { stored_clock_ = clock; }

  // Forgets that any of it was read. Not for a pipe.
  void Rewind();

  // Of the first packet as the file is stored. Nothing until that is known, and for an empty file.
  std::optional<Time> opening_time() const { return opening_time_; }

  // The time of the flow exports that were found missing since the last call.
  TimeRange TakeLostTime() { return std::exchange(lost_, kNoTime); }

  // No later than the time of the first packet in pending().
  Time next_time() const { return pending().empty() ? start_ : pending().front().time; }

  std::span<const Packet> pending() const { return std::span(batch_.packets).subspan(taken_); }
  void Take(size_t count) { taken_ += count; }

  // Reads on until there are pending packets or the file is done. Fails only for a pipe of which
  // nothing can be read.
  Result<> Refill();

  bool done() const { return ended_ && pending().empty(); }

 private:
  Result<std::unique_ptr<PacketReader>> Open(const ReadOptions& options,
                                             std::atomic<uint64_t>& read_bytes) const;
  Result<std::unique_ptr<PacketReader>> OpenUnnoticed();
  Result<std::unique_ptr<PacketReader>> OpenInTimeOrder();
  void Close();
  StrayFilter MakeStrayFilter(Time believed_until = Time::max()) const;

  std::string path_;
  ReadOptions options_;
  SourceStatus& status_;
  const StopSignal& stop_;
  std::atomic<uint64_t>& read_bytes_;
  std::atomic<uint64_t> unnoticed_bytes_ = 0;
  Time start_ = Time::min();
  std::optional<Time> opening_time_;
  std::optional<Time> stored_clock_;
  bool probed_ = false;
  bool is_capture_ = false;
  bool is_log_ = false;
  std::optional<Time> believed_until_;  // Set if it is to be sorted. Later stamps are strays.
  TimeRange lost_ = kNoTime;
  bool ended_ = false;
  std::unique_ptr<PacketReader> reader_;
  StrayFilter strays_{{}};
  WrappingAdvisor advisor_;
  PacketBatch batch_;
  size_t taken_ = 0;
};

}  // namespace hostgraph
