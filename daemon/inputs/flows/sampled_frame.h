#pragma once

#include "config/settings.h"
#include "daemon/inputs/frames/decoding.h"
#include "daemon/inputs/source/packet_batch.h"
#include "daemon/system/memory_plan.h"

namespace hostgraph {

struct FlowOptions {
  static FlowOptions Of(const Settings& settings, const MemoryPlan& plan) {
    return {.sampling_rate = settings.flows.sampling_rate,
            .sampling_rates = settings.flows.sampling_rates,
            .exporters = settings.flows.exporters,
            .decapsulate = settings.decapsulate,
            .tunnels = settings.tunnels,
            .memory_bytes = plan.flow_state,
            .lateness = settings.lateness};
  }

  // The time that the flows of exports may be from, if these were lost between `first` and `last`.
  TimeRange TimeOfLostExports(Time first, Time last) const {
    return {.from = std::min(first, last) - lateness, .to = std::max(first, last) + Duration(1)};
  }

  // The rate that the settings give an exporter, if any.
  std::optional<double> RateSetFor(Address exporter) const;

  std::optional<uint64_t> sampling_rate{};  // Instead of what exporters say.
  std::vector<Settings::Flows::Rate> sampling_rates{};
  std::vector<Prefix> exporters{};  // Empty to allow all.
  bool decapsulate = false;
  Settings::Tunnels tunnels{};
  size_t memory_bytes = MiB(16);
  Duration lateness{};
};

// Adds the start of a frame that an exporter picked as one in `rate`.
void AddSampledFrame(LinkDecoder decode, Frame frame, Time time, double rate,
                     const FlowOptions& options, PacketBatch& batch);

}  // namespace hostgraph
