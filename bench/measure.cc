#include "bench/measure.h"

#include "config/load.h"
#include "config/yaml_reader.h"
#include "daemon/inputs/replay.h"
#include "daemon/storage/history/history.h"

namespace hostgraph::bench {

Settings SettingsOf(const std::string& yaml) {
  Settings settings = ReplayDefaults(MachineMemory());
  Must(ReadYaml(yaml, "benchmark", settings));
  return settings;
}

std::unique_ptr<WatchedGraph> Ingest(const std::string& capture, const Settings& settings) {
  const MemoryPlan plan = MemoryPlan::For(settings, 1);
  auto graph = std::make_unique<WatchedGraph>(settings, plan);
  SourceTable sources;
  const StopSignal stop;
  const auto history =
      settings.history.dir.empty()
          ? nullptr
          : Must(History::Open(settings, plan, /*live=*/false, graph->store, graph->events));
  const auto sink = [&](SealedTick tick) {
    if (history) history->Push(tick, /*may_wait=*/true);
    graph->store.Push(std::move(tick));
  };
  Intake intake({.seed = RandomSeed()}, sink, sources);
  Replay replay(
      {.paths = {capture}, .speed = {}, .reading = {}, .stores_ticks = history != nullptr}, sources,
      intake, stop);
  Must(replay.Open());
  Must(replay.Run());
  intake.Flush();
  graph->store.AwaitApplied();
  if (history) history->Finish(intake.progress().clock);
  return graph;
}

}  // namespace hostgraph::bench
