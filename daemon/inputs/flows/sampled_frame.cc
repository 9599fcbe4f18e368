#include "daemon/inputs/flows/sampled_frame.h"

#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/frames/tunnel.h"

namespace hostgraph {

void AddSampledFrame(LinkDecoder decode, Frame frame, Time time, uint64_t rate,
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
  packet.traffic = Scaled(packet.traffic, rate);
  batch.Add(packet);
}

}  // namespace hostgraph
