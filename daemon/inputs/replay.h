#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "daemon/inputs/intake.h"
#include "daemon/inputs/replayed_file.h"
#include "daemon/system/machine.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Merges files by time into the intake. It waits whenever the graph is behind, and loses nothing.
//
// A capture whose packets are out of order is sorted. Few are, so where it can, a replay just
// starts to read, and starts over if it meets one. Otherwise it looks through all captures first.
class Replay final : public Source {
 public:
  struct Options {
    static Options Of(std::vector<std::string> paths, std::optional<double> speed,
                      const Settings& settings, const MemoryPlan& plan);

    std::vector<std::string> paths;  // Of files and folders.
    std::optional<double> speed;     // Times the captured pace; by default, as fast as can be.
    ReadOptions reading;
    Duration resolution = std::chrono::seconds(1);
    Duration lateness = std::chrono::seconds(2);
    bool may_start_over = false;  // Nothing behind the intake keeps or sends what it gets.
  };

  Replay(const Options& options, SourceTable& sources, Intake& intake, const StopSignal& stop);

  // Fails if a file cannot be read at all.
  Result<> Open() override;

  // Fails, having delivered nothing, if the intake has resumed from a history that already covers
  // the first packet of a file.
  Result<> Run() override;

  const char* thread_name() const override { return "replay"; }

  // Of the files as they are stored. The total is zero if one of them is a pipe.
  uint64_t read_bytes() const { return read_bytes_; }
  uint64_t total_bytes() const { return total_bytes_; }

 private:
  enum class Ending : uint8_t { kDone, kOutOfOrder };

  Result<> AddFiles();
  Result<> LoadLogs();
  Result<> RefuseCoveredFiles();
  PacketStream& StreamAt(size_t index);
  Result<Ending> MergeFiles();
  void ReleaseHeldFlows();
  void Deliver(std::span<const Packet> packets);
  void DeliverPaced(std::span<const Packet> packets, double speed);

  Options options_;
  bool may_start_over_;

  Intake& intake_;
  const StopSignal& stop_;
  std::shared_ptr<ExportDecoder> flows_;
  std::vector<SourceStatus*> statuses_;  // One for each path.
  std::atomic<uint64_t> read_bytes_ = 0;
  uint64_t total_bytes_ = 0;
  std::deque<ReplayedFolder> folders_;
  std::deque<ReplayedFile> files_;
  ReplayedLogs logs_;
  std::optional<Time> first_packet_;
  SteadyClock::time_point began_;
};

}  // namespace hostgraph
