#pragma once

#include <algorithm>
#include <chrono>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "config/settings.h"
#include "daemon/events/events.h"
#include "daemon/storage/graph_store.h"

// Each benchmark prints a Markdown table, for docs/performance.md.
namespace hostgraph::bench {

template <typename Function>
double Milliseconds(Function run) {
  const auto began = std::chrono::steady_clock::now();
  run();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began)
      .count();
}

inline double Percentile(std::vector<double> samples, size_t percent) {
  std::ranges::sort(samples);
  return samples[std::min(samples.size() * percent / 100, samples.size() - 1)];
}

inline double Median(std::vector<double> samples) { return Percentile(std::move(samples), 50); }

template <typename T>
T Must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error());
  if constexpr (!std::is_void_v<T>) return *std::move(result);
}

// Replay's defaults, changed by YAML text.
Settings SettingsOf(const std::string& yaml);

struct WatchedGraph {
  WatchedGraph(const Settings& settings, const MemoryPlan& plan)
      : events(settings, plan, /*live=*/false, RandomSeed()),
        store(settings, plan, /*live=*/false, RandomSeed(), events) {}

  Events events;
  GraphStore store;
};

// Reads a capture as the daemon does, on the same threads.
std::unique_ptr<WatchedGraph> Ingest(const std::string& capture, const Settings& settings);

void Temporal(const std::string& capture);
void HistoryCost(const std::string& capture);
void VendScore(const std::string& capture);
void Analytics(const std::string& unused);
void Structures(const std::string& unused);
void FillArchive(const std::string& records_at_url);
void SumArchive(const std::string& url);
void SendFlows(const std::string& port);

}  // namespace hostgraph::bench
