#include "daemon/daemon.h"

#include <algorithm>
#include <future>

#include "core/model/host_names.h"
#include "daemon/flows/flow_decoder.h"
#include "daemon/system/log.h"
#include "daemon/version.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// How often to look at something that must be seen well within `span`.
Duration PollPeriod(Duration span) { return std::clamp<Duration>(span / 4, 1ms, 50ms); }

FlowOptions FlowOptionsOf(const Settings& settings, const MemoryPlan& plan) {
  return {.sampling_rate = settings.flows.sampling_rate,
          .exporters = settings.flows.exporters,
          .decapsulate = settings.decapsulate,
          .tunnels = settings.tunnels,
          .memory_bytes = plan.flow_state};
}

ReadOptions ReadOptionsOf(const Settings& settings, const MemoryPlan& plan) {
  ReadOptions options{
      .filter = settings.capture.filter,
      .block_bytes = plan.source_buffer,
      .scratch_bytes = plan.file_scratch,
      .sort_bytes = plan.file_sorting,
      .decoding = {.decapsulate = settings.decapsulate, .tunnels = settings.tunnels},
      .utc_offset = settings.edge_list.utc_offset};
  for (const Endpoint& listen : settings.flows.listen)
    options.decoding.flow_ports.push_back(listen.port);
  if (!settings.flows.listen.empty()) {
    options.decoding.flows =
        std::make_shared<FlowDecoder>(FlowOptionsOf(settings, plan), RandomSeed());
  }
  return options;
}

}  // namespace

Daemon::Daemon(const Settings& settings, TlsContext tls, const ReplayJob& job)
    : serves_(job.serves),
      resolution_(settings.resolution),
      memory_limit_(settings.memory_limit),
      plan_(MemoryPlan::For(settings, job.files.size())),
      query_memory_(plan_.queries),
      store_(settings, plan_, /*live=*/job.files.empty(), RandomSeed()),
      intake_(
          {.resolution = settings.resolution,
           .lateness = settings.lateness,
           .memory_bytes = plan_.open_ticks,
           .seed = RandomSeed()},
          [this](SealedTick tick) {
            if (history_) history_->Push(tick);
            if (sender_) sender_->Push(tick);
            store_.Push(std::move(tick));
          },
          sources_),
      state_(job.files.empty() ? SourceState::kLive : SourceState::kReading),
      analyst_(settings, store_, query_memory_),
      api_(settings, store_, analyst_, query_memory_,
           {.report = [this] { return MakeReport(); },
            .clock = [this] { return intake_.progress().clock; },
            .history = [this] { return history_.get(); }}),
      server_({.listen = settings.http.listen,
               .tls = std::move(tls),
               .idle_timeout = settings.http.idle_timeout,
               .max_connections = settings.http.max_connections,
               .body_memory = &query_memory_},
              [this](HttpRequest request, Responder respond) {
                api_.Handle(std::move(request), std::move(respond));
              }) {
  host_names::SetMemoryLimit(plan_.names);
  if (job.files.empty()) {
    AddLiveSources(settings);
  } else {
    replay_.emplace(
        Replay::Options{
            .paths = job.files, .speed = job.speed, .reading = ReadOptionsOf(settings, plan_)},
        sources_, intake_, stop_);
  }
}

void Daemon::AddLiveSources(const Settings& settings) {
  for (const std::string& interface : settings.capture.interfaces) {
    Source& source = sources_.Add(interface, "interface");
    const size_t threads = settings.capture.threads;
    const auto group = threads > 1 ? std::make_shared<FanoutGroup>() : nullptr;
    for (size_t thread = 0; thread < threads; ++thread) {
      captures_.emplace_back(LiveCapture::Options{.interface = interface,
                                                  .filter = settings.capture.filter,
                                                  .buffer_bytes = plan_.source_buffer,
                                                  .promiscuous = settings.capture.promiscuous,
                                                  .delivery_delay = PollPeriod(settings.lateness),
                                                  .decoding = {.decapsulate = settings.decapsulate,
                                                               .tunnels = settings.tunnels},
                                                  .group = group,
                                                  .counts_interface_drops = thread == 0},
                             source, intake_);
    }
  }
  for (const Endpoint& listen : settings.flows.listen) {
    collectors_.emplace_back(FlowCollector::Options{.listen = listen,
                                                    .buffer_bytes = plan_.source_buffer,
                                                    .decoding = FlowOptionsOf(settings, plan_)},
                             sources_.Add(listen.ToString(), "flows"), intake_);
  }
}

Daemon::~Daemon() {
  stop_.Raise();
  if (sender_) sender_->BeginStopping();
  server_.Stop();
  api_.Stop();
  threads_.clear();
  Drain();
}

Result<> Daemon::Start(const Settings& settings) {
  Result<> opened = replay_ ? replay_->Open() : Result<>();
  if (opened && !settings.history.dir.empty()) {
    auto history = History::Open(settings, plan_, /*live=*/!replay_, store_);
    if (!history) return tl::unexpected(history.error());
    history_ = *std::move(history);
    if (const auto clock = history_->resumed_clock()) intake_.Resume(*clock);
  }
  if (opened && serves_ && !settings.archive.url.empty()) {
    sender_ = std::make_unique<ArchiveSender>(settings, plan_, /*live=*/!replay_, history_.get());
  }
  for (LiveCapture& capture : captures_) {
    if (opened) opened = capture.Open();
  }
  for (FlowCollector& collector : collectors_) {
    if (opened) opened = collector.Open();
  }
  if (opened && serves_) opened = server_.Listen();
  if (!opened) return opened;

  if (replay_) {
    threads_.emplace_back([this, &replay = *replay_] { RunReplay(replay); });
  } else {
    intake_.FollowClock(WallClock);
    threads_.emplace_back([this] { RunClock(); });
  }
  for (LiveCapture& capture : captures_) {
    threads_.emplace_back([this, &capture] {
      NameThisThread("capture");
      capture.Run(stop_);
    });
  }
  for (FlowCollector& collector : collectors_) {
    threads_.emplace_back([this, &collector] {
      NameThisThread("flows");
      collector.Run(stop_);
    });
  }
  analyst_.Start();
  if (serves_) server_.Start();
  return {};
}

HttpResponse Daemon::Ask(HttpRequest request) {
  const auto answer = std::make_shared<std::promise<HttpResponse>>();
  api_.Handle(std::move(request),
              [answer](HttpResponse response) { answer->set_value(std::move(response)); });
  return answer->get_future().get();
}

void Daemon::Reconfigure(const Settings& settings, TlsContext tls) {
  store_.Reconfigure(settings);
  api_.Reconfigure(settings);
  server_.ReplaceTls(std::move(tls));
}

bool Daemon::IsResponsive(Duration patience) const {
  return store_.TimeSpentOnCurrentTick() < patience && server_.TimeSinceHeartbeat() < patience;
}

void Daemon::RunReplay(Replay& replay) {
  NameThisThread("replay");
  const auto began = SteadyClock::now();
  if (const auto replayed = replay.Run(history_ ? history_->resumed_clock() : std::nullopt);
      !replayed)
    failure_.Set(replayed.error());
  if (stop_.raised() || failure()) return;
  Drain();
  state_ = SourceState::kDone;

  const Report report = MakeReport();
  uint64_t packets = 0;
  for (const SourceReport& source : report.sources) packets += source.traffic.packets;
  Log(LogLevel::kInfo, "read {} packets in {:.2f} s: {} hosts, {} edges; serving until stopped",
      packets, std::chrono::duration<double>(SteadyClock::now() - began).count(), report.hosts,
      report.edges);
}

void Daemon::Drain() {
  intake_.Flush();
  store_.AwaitApplied();
  if (history_) history_->Finish(intake_.progress().clock);
  if (sender_) sender_->Finish();
}

// On an idle link no packet would ever seal a tick.
void Daemon::RunClock() {
  NameThisThread("clock");
  while (stop_.Sleep(PollPeriod(resolution_))) intake_.FollowClock(WallClock);
}

Report Daemon::MakeReport() const {
  Report report;
  report.version = Version();
  report.state = state_;  // First, so that "done" comes with final figures.
  report.resolution = resolution_;
  report.sources = sources_.Reports();
  store_.AddTo(report);
  analyst_.AddTo(report);
  const Intake::Progress progress = intake_.progress();
  if (progress.clock) report.clock = Floor(*progress.clock, resolution_);
  report.ticks_sealed_early = progress.sealed_early;
  report.forgotten_handshakes = progress.forgotten_handshakes;
  report.memory["open_ticks"] = progress.memory_bytes;
  report.memory["queries"] = query_memory_.used();
  if (history_) {
    report.history = history_->MakeReport();
    report.memory["history"] = report.history->memory_bytes;
  }
  if (sender_) {
    report.archive = sender_->MakeReport();
    report.memory["archive"] = report.archive->memory_bytes;
  }
  report.memory_limit = memory_limit_;
  report.http_refusals = {{"connection_limit", server_.refusals().connections},
                          {"invalid_request", server_.refusals().requests}};
  report.failed_reloads = failed_reloads_;
  return report;
}

}  // namespace hostgraph
