#include "daemon/inputs/replay.h"

#include <algorithm>
#include <filesystem>
#include <future>
#include <queue>

#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/logs/rows/row_reader.h"
#include "daemon/inputs/logs/rows/session_table.h"
#include "daemon/system/log.h"

namespace hostgraph {

Replay::Options Replay::Options::Of(std::vector<std::string> paths, std::optional<double> speed,
                                    const Settings& settings, const MemoryPlan& plan) {
  ReadOptions reading{.filter = settings.capture.filter,
                      .block_bytes = plan.source_buffer,
                      .scratch_bytes = plan.file_scratch,
                      .sort_bytes = plan.file_sorting,
                      .decoding = {.decapsulate = settings.decapsulate,
                                   .tunnels = settings.tunnels,
                                   .fingerprints = FingerprintsFor(settings),
                                   .dhcp = std::make_shared<DhcpExchanges>()},
                      .edge_list = settings.edge_list};
  for (const Endpoint& listen : settings.flows.listen)
    reading.decoding.flow_ports.push_back(listen.port);
  if (!settings.flows.listen.empty()) {
    reading.decoding.flows =
        std::make_shared<FlowDecoder>(FlowOptions::Of(settings, plan), RandomSeed());
  }
  return {.paths = std::move(paths),
          .speed = speed,
          .reading = std::move(reading),
          .resolution = settings.resolution,
          .lateness = settings.lateness,
          .stores_ticks = !settings.history.dir.empty() || !settings.archive.url.empty()};
}

Replay::Replay(const Options& options, SourceTable& sources, Intake& intake, const StopSignal& stop)
    : options_(options),
      can_start_over_(!options.speed && !options.reading.decoding.flows &&
                      std::ranges::all_of(options.paths, IsRereadable)),
      intake_(intake),
      stop_(stop),
      flows_(options.reading.decoding.flows),
      logs_(options.resolution, options.reading.sort_bytes * options.paths.size(), sources,
            intake) {
  for (const std::string& path : options.paths)
    statuses_.push_back(&sources.Add(path == "-" ? "stdin" : path, "file"));
}

Result<> Replay::AddFiles() {
  const auto sessions =
      std::make_shared<SessionTable>(options_.reading.sort_bytes * options_.paths.size() / 2);
  for (size_t i = 0; i < options_.paths.size(); ++i) {
    const std::string& path = options_.paths[i];
    std::error_code ignored;
    ReplayedFolder* folder = path != "-" && std::filesystem::is_directory(path, ignored)
                                 ? &folders_.emplace_back(path, *statuses_[i])
                                 : nullptr;
    const auto files = folder != nullptr ? folder->ListFiles() : std::vector{path};
    if (!files) return tl::unexpected(files.error());
    ReadOptions reading = options_.reading;
    reading.sessions = sessions;
    // A folder's files share what one file gets, as all of them may be open at once.
    if (files->size() > 1) {
      reading.block_bytes =
          std::max(reading.block_bytes * 8 / std::max<size_t>(files->size(), 8), KiB(16));
      reading.sort_bytes = std::max(reading.sort_bytes / files->size(), KiB(64));
    }
    for (const std::string& file : *files) {
      // The files of one folder are one sensor's.
      const std::string sensor = folder != nullptr
                                     ? std::filesystem::path(file).parent_path().string()
                                     : statuses_[i]->name();
      reading.observer = ObserverOf(RowReader::Hash({sensor}));
      files_.emplace_back(file, reading, *statuses_[i], folder, stop_, read_bytes_);
      total_bytes_ += std::filesystem::file_size(file, ignored);
    }
  }
  if (!std::ranges::all_of(options_.paths, IsRereadable)) total_bytes_ = 0;
  return {};
}

Result<> Replay::Open() {
  if (auto added = AddFiles(); !added) return added;
  for (ReplayedFile& file : files_) {
    if (auto probed = file.Probe(); !probed) return probed;
    // Logs are read only once.
    if (file.may_be_log()) can_start_over_ = false;
  }
  return {};
}

Result<> Replay::LoadLogs() {
  for (ReplayedFile& file : files_) {
    if (auto loaded = file.LoadIfLog(logs_, intake_); !loaded) return loaded;
  }
  for (ReplayedFolder& folder : folders_) {
    if (auto concluded = folder.Conclude(); !concluded && !stop_.raised()) return concluded;
  }
  if (logs_.empty() && std::ranges::any_of(files_, &ReplayedFile::has_only_names) &&
      std::ranges::all_of(files_, &ReplayedFile::done)) {
    statuses_.front()->Warn(
        "the logs tell names, but none states any traffic; docs/logs.md lists the logs that do");
  }
  return {};
}

Result<> Replay::Run() {
  if (const auto stored = intake_.progress().clock) {
    logs_.SetStoredClock(*stored);
    if (files_.size() == 1) files_.front().SetStoredClock(*stored);
  }
  std::future<Disorders> survey;
  if (!can_start_over_) survey = std::async(std::launch::async, [this] { return SurveyFiles(); });
  if (auto loaded = LoadLogs(); !loaded) return loaded;
  // First, as the next step may begin to read a file.
  if (survey.valid()) PlanSorting(survey.get());
  if (auto allowed = RefuseCoveredFiles(); !allowed) return allowed;
  Result<> read = can_start_over_ ? ReadOnTrial() : ReadToEnd();
  for (SourceStatus* status : statuses_) status->SetState(SourceState::kDone);
  return read;
}

Replay::Disorders Replay::SurveyFiles() const {
  Disorders disorders;
  for (size_t i = 0; i < files_.size(); ++i) {
    if (const auto found = files_[i].Survey(options_.lateness)) disorders.emplace_back(i, *found);
  }
  return disorders;
}

// Reads the files as they are stored, and again if one of them has to be sorted.
Result<> Replay::ReadOnTrial() {
  if (!options_.stores_ticks) {
    const Result<Ending> ending = MergeFiles([] { return true; });
    if (ending != Ending::kOutOfOrder) return ending.map([](Ending /*done*/) {});
    StartOver();
    PlanSorting(SurveyFiles());
    return ReadToEnd();
  }

  // Nothing is being sorted meanwhile, so the ticks can have that memory.
  intake_.hold().Hold(options_.reading.sort_bytes * options_.paths.size());
  Disorders disorders;
  const std::shared_future<bool> is_in_order = std::async(std::launch::async, [&] {
    NameThisThread("survey");
    disorders = SurveyFiles();
    if (!disorders.empty() || stop_.raised()) {
      intake_.hold().Discard();
      return false;
    }
    intake_.hold().Hold(0);  // The reader must not keep the backlog long.
    intake_.hold().Release();
    return true;
  });
  const Result<Ending> ending = MergeFiles([&] { return !is_in_order.get(); });
  if (is_in_order.get()) return ending.map([](Ending /*done*/) {});
  StartOver();
  PlanSorting(disorders);
  return ReadToEnd();
}

void Replay::StartOver() {
  if (!stop_.raised())
    Log(LogLevel::kInfo, "a capture is not in time order; starting over to sort it");
  intake_.StartOver();
  for (ReplayedFile& file : files_) file.Rewind();
  read_bytes_ = 0;
}

void Replay::PlanSorting(const Disorders& disorders) {
  for (const auto& [index, disorder] : disorders) files_[index].PlanSorting(disorder);
}

Result<> Replay::ReadToEnd() {
  return MergeFiles([] { return false; }).map([](Ending /*done*/) {});
}

Result<> Replay::RefuseCoveredFiles() {
  const std::optional<Time> covered = intake_.progress().clock;
  if (!covered) return {};
  Time earliest = logs_.CoveredStart().value_or(Time::max());
  for (ReplayedFile& file : files_) {
    if (!file.opening_time()) {
      if (auto filled = file.Refill(); !filled) return filled;
    }
    earliest = std::min(earliest, file.opening_time().value_or(Time::max()));
  }
  if (earliest > *covered) return {};
  return Fail(
      "history already covers the time up to {}, and the files start at {}; replay only "
      "later ones, or choose another history.dir",
      FormatTime(*covered), FormatTime(earliest));
}

// The logs come after the files.
PacketStream& Replay::StreamAt(size_t index) {
  if (index < files_.size()) return files_[index];
  return logs_;
}

Result<Replay::Ending> Replay::MergeFiles(absl::FunctionRef<bool()> must_give_up) {
  using Turn = std::pair<Time, size_t>;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;

  for (size_t i = 0; i <= files_.size(); ++i) {
    if (!StreamAt(i).done()) turns.emplace(StreamAt(i).next_time(), i);
  }

  // Files that interleave give short runs, which are gathered into batches.
  std::vector<Packet> gathered;
  while (!turns.empty() && !stop_.raised()) {
    const size_t index = turns.top().second;
    turns.pop();
    PacketStream& stream = StreamAt(index);
    const std::span<const Packet> pending = stream.pending();
    const auto is_past_others = [&](const Packet& next) { return next.time > turns.top().first; };
    const std::span run(pending.begin(), turns.empty()
                                             ? pending.end()
                                             : std::ranges::find_if(pending, is_past_others));

    if (gathered.empty() && run.size() == pending.size()) {
      Deliver(run);
    } else {
      gathered.insert(gathered.end(), run.begin(), run.end());
    }
    stream.Take(run.size());
    // A pipe may stall, so nothing is held back across a read.
    if (gathered.size() >= PacketBatch::kFrames || stream.pending().empty()) {
      Deliver(gathered);
      gathered.clear();
    }
    if (const auto filled = stream.Refill(); !filled) return tl::unexpected(filled.error());
    if (index < files_.size()) {
      if (files_[index].NeedsSorting(options_.lateness) && must_give_up())
        return Ending::kOutOfOrder;
      intake_.NoteGap({.range = files_[index].TakeLostTime(), .reason = Shortfall::kDropped});
    }
    if (!stream.done()) turns.emplace(stream.next_time(), index);
  }
  ReleaseHeldFlows();
  return Ending::kDone;
}

// No more templates will come for the flows that wait for one.
void Replay::ReleaseHeldFlows() {
  if (!flows_) return;
  PacketBatch batch{.source = statuses_.back()->id()};
  flows_->ReleaseHeldData(Time::max(), batch);
  statuses_.back()->Count(batch);
  intake_.NoteGap({.range = batch.lost, .reason = Shortfall::kDropped});
  Deliver(batch.packets);
}

void Replay::Deliver(std::span<const Packet> packets) {
  if (packets.empty()) return;
  if (options_.speed) {
    DeliverPaced(packets, *options_.speed);
  } else {
    intake_.Add(packets);
  }
}

void Replay::DeliverPaced(std::span<const Packet> packets, double speed) {
  if (!first_packet_) {
    first_packet_ = packets.front().time;
    began_ = SteadyClock::now();
  }
  const auto due_after = [&, first = *first_packet_](const Packet& packet) {
    const auto scaled = (std::max(packet.time, first) - first) / speed;
    return std::chrono::duration_cast<Duration>(
        std::min<std::chrono::duration<double, std::nano>>(scaled, kLongestDuration));
  };
  while (!packets.empty()) {
    const Duration elapsed = SteadyClock::now() - began_;
    const std::span due(packets.begin(), std::ranges::find_if(packets, [&](const Packet& packet) {
                          return due_after(packet) > elapsed;
                        }));
    intake_.Add(due);
    packets = packets.subspan(due.size());
    if (!packets.empty() && !stop_.Sleep(due_after(packets.front()) - elapsed)) return;
  }
}

}  // namespace hostgraph
