#include "daemon/inputs/flows/sampled_frame.h"

#include <algorithm>

#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/frames/tunnel.h"

namespace hostgraph {

std::optional<double> FlowOptions::RateSetFor(Address exporter) const {
  std::optional<uint64_t> rate = sampling_rate;
  int longest = -1;
  for (const auto& [prefix, one_in] : sampling_rates) {
    if (!prefix.Contains(exporter) || prefix.length() <= longest) continue;
    longest = prefix.length();
    rate = one_in;
  }
  return rate ? std::optional(static_cast<double>(*rate)) : std::nullopt;
}

void AddSampledFrame(LinkDecoder decode, Frame frame, Time time, double rate,
                     const FlowOptions& options, PacketBatch& batch) {
  ++batch.flows[FlowEvent::kRecord];
  Packet packet;
  Decoding decoding{.packet = packet};
  if (const Skipped reason = decode == nullptr ? Skip::kUnknownLink : decode(frame, decoding)) {
    batch.SkipFrame(*reason);
    return;
  }
  if (options.decapsulate) Decapsulate(decoding, options.tunnels);
  packet.time = time;
  packet.claims.evidence = Claims::Evidence::kPartial;
  packet.sequence = 0;  // A SYN's would be read as the rank of a VRF.
  packet.traffic = Scaled(packet.traffic, rate);
  if (std::max(packet.traffic.bytes, packet.traffic.packets) > kLargestCount) {
    batch.SkipFrame(Skip::kMalformed);
    return;
  }
  batch.Add(packet);
}

}  // namespace hostgraph
