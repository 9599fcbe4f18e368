#include "daemon/inputs/replay.h"

#include <algorithm>
#include <filesystem>
#include <queue>

#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/system/log.h"

namespace hostgraph {

Replay::Options Replay::Options::Of(std::vector<std::string> paths, std::optional<double> speed,
                                    const Settings& settings, const MemoryPlan& plan) {
  ReadOptions reading{
      .filter = settings.capture.filter,
      .block_bytes = plan.source_buffer,
      .scratch_bytes = plan.file_scratch,
      .sort_bytes = plan.file_sorting,
      .decoding = {.decapsulate = settings.decapsulate, .tunnels = settings.tunnels},
      .utc_offset = settings.edge_list.utc_offset};
  for (const Endpoint& listen : settings.flows.listen)
    reading.decoding.flow_ports.push_back(listen.port);
  if (!settings.flows.listen.empty()) {
    reading.decoding.flows =
        std::make_shared<FlowDecoder>(FlowOptions::Of(settings, plan), RandomSeed());
  }
  return {.paths = std::move(paths),
          .speed = speed,
          .reading = std::move(reading),
          .lateness = settings.lateness,
          .may_start_over = settings.history.dir.empty() && settings.archive.url.empty()};
}

Replay::Replay(const Options& options, SourceTable& sources, Intake& intake, const StopSignal& stop)
    : speed_(options.speed),
      lateness_(options.lateness),
      may_start_over_(options.may_start_over && !options.speed && !options.reading.decoding.flows &&
                      std::ranges::all_of(options.paths, IsRereadable)),
      intake_(intake),
      stop_(stop),
      flows_(options.reading.decoding.flows) {
  for (const std::string& path : options.paths) {
    last_status_ = &sources.Add(path == "-" ? "stdin" : path, "file");
    files_.emplace_back(path, options.reading, *last_status_, stop, read_bytes_);
    std::error_code ignored;
    total_bytes_ += std::filesystem::file_size(path, ignored);
  }
  if (!std::ranges::all_of(options.paths, IsRereadable)) total_bytes_ = 0;
}

Result<> Replay::Open() {
  for (ReplayedFile& file : files_) {
    if (auto probed = file.Probe(); !probed) return probed;
  }
  return {};
}

Result<> Replay::Run() {
  if (const auto stored = intake_.progress().clock; stored && files_.size() == 1)
    files_.front().SetStoredClock(*stored);
  if (may_start_over_) {
    const Result<Ending> ending = MergeFiles();
    if (ending != Ending::kOutOfOrder) return ending.map([](Ending /*done*/) {});
    Log(LogLevel::kInfo, "a capture is not in time order; starting over to sort it");
    may_start_over_ = false;
    intake_.StartOver();
    for (ReplayedFile& file : files_) file.Rewind();
    read_bytes_ = 0;
  }
  for (ReplayedFile& file : files_) file.Survey(lateness_);
  if (auto allowed = RefuseCoveredFiles(); !allowed) return allowed;
  return MergeFiles().map([](Ending /*done*/) {});
}

Result<> Replay::RefuseCoveredFiles() {
  const std::optional<Time> covered = intake_.progress().clock;
  if (!covered) return {};
  Time earliest = Time::max();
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

Result<Replay::Ending> Replay::MergeFiles() {
  using Turn = std::pair<Time, size_t>;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  for (size_t i = 0; i < files_.size(); ++i) turns.emplace(files_[i].next_time(), i);

  // Files that interleave give short runs, which are gathered into batches.
  std::vector<Packet> gathered;
  while (!turns.empty() && !stop_.raised()) {
    const size_t index = turns.top().second;
    turns.pop();
    ReplayedFile& file = files_[index];
    const std::span<const Packet> pending = file.pending();
    const auto is_past_others = [&](const Packet& next) { return next.time > turns.top().first; };
    const std::span run(pending.begin(), turns.empty()
                                             ? pending.end()
                                             : std::ranges::find_if(pending, is_past_others));

    if (gathered.empty() && run.size() == pending.size()) {
      Deliver(run);
    } else {
      gathered.insert(gathered.end(), run.begin(), run.end());
    }
    file.Take(run.size());
    // A pipe may stall, so nothing is held back across a read.
    if (gathered.size() >= PacketBatch::kFrames || file.pending().empty()) {
      Deliver(gathered);
      gathered.clear();
    }
    if (const auto filled = file.Refill(); !filled) return tl::unexpected(filled.error());
    if (may_start_over_ && file.NeedsSorting(lateness_)) return Ending::kOutOfOrder;
    intake_.NoteGap({.range = file.TakeLostTime(), .reason = Shortfall::kDropped});
    if (!file.done()) turns.emplace(file.next_time(), index);
  }
  ReleaseHeldFlows();
  return Ending::kDone;
}

// No more templates will come for the flows that wait for one.
void Replay::ReleaseHeldFlows() {
  if (!flows_) return;
  PacketBatch batch{.source = last_status_->id()};
  flows_->ReleaseHeldData(Time::max(), batch);
  last_status_->Count(batch);
  intake_.NoteGap({.range = batch.lost, .reason = Shortfall::kDropped});
  Deliver(batch.packets);
}

void Replay::Deliver(std::span<const Packet> packets) {
  if (packets.empty()) return;
  if (speed_) {
    DeliverPaced(packets, *speed_);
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
