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
// A capture whose packets are out of order is sorted. Few are, so a replay just starts to read, and
// starts over if it meets one. What a history or an archive has taken cannot be taken back, so for
// them the ticks are held while a second thread surveys the captures. What cannot be read again
// waits for that survey.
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
    bool stores_ticks = true;  // Something behind the intake keeps or sends what it gets.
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

  using Disorders = std::vector<std::pair<size_t, ReplayedFile::Disorder>>;  // By file.

  Result<> AddFiles();
  Result<> LoadLogs();
  Result<> RefuseCoveredFiles();
  PacketStream& StreamAt(size_t index);
  Disorders SurveyFiles() const;
  Result<> ReadOnTrial();
  void StartOver();
  void PlanSorting(const Disorders& disorders);
  Result<> ReadToEnd();
  // `must_give_up` is asked whenever a file looks out of order.
  Result<Ending> MergeFiles(absl::FunctionRef<bool()> must_give_up);
  void ReleaseHeldFlows();
  void Deliver(std::span<const Packet> packets);
  void DeliverPaced(std::span<const Packet> packets, double speed);

  Options options_;
  bool can_start_over_;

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
