#include "daemon/inputs/flows/sflow.h"

#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/frames/ethernet.h"
#include "daemon/inputs/frames/ip.h"
#include "daemon/inputs/frames/wifi.h"

namespace hostgraph {
namespace {

constexpr uint32_t kFlowSample = 1;
constexpr uint32_t kExpandedFlowSample = 3;
constexpr uint32_t kSampledHeader = 1;
constexpr uint32_t kSampledIpV4 = 3;
constexpr uint32_t kSampledIpV6 = 4;

// Calls `visit(format, data)` for a counted list of tagged parts. False if the list is cut off.
template <typename Visitor>
bool ForEachPart(Frame list, Visitor visit) {
  if (!list.Has(4)) return false;
  Frame rest = list.Drop(4);
  for (uint32_t left = list.U32(0); left > 0; --left) {
    if (!rest.Has(8) || !rest.Has(size_t{8} + rest.U32(4))) return false;
    visit(rest.U32(0), rest.Drop(8).Limit(rest.U32(4)));
    rest = rest.DropOrEmpty(8 + AlignUp(rest.U32(4), 4));
  }
  return true;
}

LinkDecoder DecoderOf(uint32_t header_protocol) {
  switch (header_protocol) {
    case 1:
      return DecodeEthernet;
    case 7:
    case 14:
      return DecodePpp;
    case 11:
    case 12:
      return DecodeIp;
    case 13:
      return DecodeMpls;
    case 15:
      return DecodeWifi;
    default:
      return nullptr;
  }
}

// The exporter's own reading of the IP header.
Flow FlowOfSummary(Frame data, bool v6, Time time) {
  const size_t ports = v6 ? 40 : 16;
  return {.start = time,
          .end = time,
          .src = v6 ? data.V6Address(8) : Address::V4(data.U32(8)),
          .dst = v6 ? data.V6Address(24) : Address::V4(data.U32(12)),
          .protocol = data.U8(7),
          .ports = Flow::Ports{.src = data.U16(ports + 2), .dst = data.U16(ports + 6)},
          .icmp_type = data.U8(ports + 3),
          .claims = Claims{.evidence = Claims::Evidence::kPartial},
          .forward = {.bytes = data.U32(0), .packets = 1}};
}

// A sample may describe its one packet in several ways. The raw header is the best of them.
void DecodeSample(Frame sample, bool expanded, const ExportHeader& sent, const FlowOptions& options,
                  PacketBatch& batch) {
  const Time time = sent.received;
  Frame header;
  std::optional<Flow> summary;
  const bool whole =
      ForEachPart(sample.DropOrEmpty(expanded ? 40 : 28), [&](uint32_t format, Frame data) {
        if (format == kSampledHeader && data.Has(16)) header = data;
        if (format == kSampledIpV4 && data.Has(24))
          summary = FlowOfSummary(data, /*v6=*/false, time);
        if (format == kSampledIpV6 && data.Has(48))
          summary = FlowOfSummary(data, /*v6=*/true, time);
      });
  if (!whole || (!header.Has(1) && !summary)) {
    batch.SkipFrame(whole ? Skip::kNotIp : Skip::kMalformed);
    return;
  }
  const double rate = sent.set_rate.value_or(std::max(sample.U32(expanded ? 12 : 8), 1U));
  if (!header.Has(1)) {
    AddExportedFlow(*summary, rate, time, batch);
    return;
  }
  const uint32_t wire_length = header.U32(4) - std::min(header.U32(4), header.U32(8));
  AddSampledFrame(DecoderOf(header.U32(0)),
                  Frame(header.Drop(16).Limit(header.U32(12)).captured(), wire_length), time, rate,
                  options, batch);
}

}  // namespace

bool DecodeSflow(Frame datagram, const FlowOptions& options, ExportHeader& header,
                 PacketBatch& batch) {
  if (!datagram.Has(8) || datagram.U32(4) > 2) return false;
  const size_t agent_bytes = datagram.U32(4) == 2 ? 16 : 4 * datagram.U32(4);
  const Frame rest = datagram.DropOrEmpty(8 + agent_bytes);
  if (!rest.Has(12)) return false;
  // One address may relay many agents. The last bytes of the agent's own tell them apart.
  header.domain.id = (uint64_t{datagram.U32(4 + agent_bytes)} << 32) | rest.U32(0);
  header.sequence = rest.U32(4);
  header.uptime = rest.U32(8);
  const bool whole = ForEachPart(rest.Drop(12), [&](uint32_t format, Frame sample) {
    if (format != kFlowSample && format != kExpandedFlowSample) return;
    const size_t before = batch.packets.size();
    DecodeSample(sample, format == kExpandedFlowSample, header, options, batch);
    for (Packet& packet : std::span(batch.packets).subspan(before)) {
      // By the sample's data source.
      packet.claims.observer = header.ObserverAt(sample.U32(format == kFlowSample ? 4 : 8));
    }
  });
  if (!whole) batch.SkipFrame(Skip::kTruncated);
  return true;
}

}  // namespace hostgraph
