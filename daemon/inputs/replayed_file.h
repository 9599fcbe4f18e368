#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "core/graph/stray_filter.h"
#include "daemon/inputs/files/packet_reader.h"
#include "daemon/inputs/frames/wrapping_advisor.h"
#include "daemon/inputs/packet_stream.h"
#include "daemon/inputs/replayed_folder.h"
#include "daemon/inputs/replayed_logs.h"
#include "daemon/inputs/source/source_table.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// One file of a replay, with its next packets at hand. It is open only from its turn to its end, so
// hundreds of rotated files need few descriptors and buffers.
class ReplayedFile final : public PacketStream {
 public:
  // `folder` is null for a file that was given by itself.
  ReplayedFile(std::string path, ReadOptions options, SourceStatus& status, ReplayedFolder* folder,
               const StopSignal& stop, std::atomic<uint64_t>& read_bytes);

  // Checks that the file can be read, and learns when it starts. Leaves a pipe untouched. In a
  // folder, one that cannot be read is passed over.
  Result<> Probe();

  bool may_be_log() const { return !is_capture_ && !ended_; }

  // If it is a log, moves all its rows into `logs`, and is done.
  Result<> LoadIfLog(ReplayedLogs& logs, PacketSink& gaps);

  // Once it is loaded: it is a log that tells names, and states no traffic.
  bool has_only_names() const { return has_only_names_; }

  // What sorting a file has to know beforehand.
  struct Disorder {
    Time earliest;
    Time believed_until;  // Later stamps are strays.
  };

  // Reads the whole file without a trace, on any thread. Nothing, unless its packets are out of
  // order by more than `lateness`. Leaves a pipe untouched.
  std::optional<Disorder> Survey(Duration lateness) const;

  // Has it sorted when its turn comes.
  void PlanSorting(Disorder disorder);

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

  // Fails only for a pipe of which nothing can be read.
  Result<> Refill() override;

 private:
  Result<std::unique_ptr<PacketReader>> Open(const ReadOptions& options,
                                             std::atomic<uint64_t>& read_bytes) const;
  Result<> BeginReading();
  Result<std::unique_ptr<PacketReader>> OpenUnnoticed() const;
  Result<std::unique_ptr<PacketReader>> OpenInTimeOrder();
  void Close();
  StrayFilter MakeStrayFilter(Time believed_until = Time::max()) const;

  std::string path_;
  ReadOptions options_;
  SourceStatus& status_;
  ReplayedFolder* folder_;
  const StopSignal& stop_;
  std::atomic<uint64_t>& read_bytes_;
  mutable std::atomic<uint64_t> unnoticed_bytes_ = 0;

  std::optional<Time> opening_time_;
  std::optional<Time> stored_clock_;
  bool probed_ = false;
  bool is_capture_ = false;
  bool is_passed_over_ = false;
  bool has_only_names_ = false;
  std::optional<Time> believed_until_;  // Set if it is to be sorted. Later stamps are strays.
  TimeRange lost_ = kNoTime;

  std::unique_ptr<PacketReader> reader_;
  StrayFilter strays_{{}};
  WrappingAdvisor advisor_;
};

}  // namespace hostgraph
