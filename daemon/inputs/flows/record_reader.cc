#include "daemon/inputs/flows/record_reader.h"

#include <algorithm>
#include <array>

#include "core/model/service.h"
#include "daemon/inputs/flows/flow_times.h"
#include "daemon/inputs/frames/ethernet.h"
#include "daemon/inputs/frames/ip.h"

namespace hostgraph {
namespace {

using enum Field;

constexpr uint64_t kFlowDeleted = 2;  // Firewall events.
constexpr uint64_t kFlowDenied = 3;
constexpr uint64_t kFlowUpdated = 5;
constexpr uint64_t kActiveTimeout = 2;  // The one end reason after which a flow goes on.

// One way in which a record counts its traffic.
struct CounterKind {
  enum class Meaning : uint8_t { kNew, kOfInitiator, kTotal };

  Meaning meaning;
  Field bytes;
  Field packets;
  Field reverse_bytes = kAbsent;
  Field reverse_packets = kAbsent;
};

// Of the kinds that a record has, the first here is used: vendors give the others meanings of their
// own when they send several.
constexpr auto kCounterKinds = [] {
  using enum CounterKind::Meaning;
  return std::to_array<CounterKind>({
      {kNew, kBytes, kPackets, kReverseBytes, kReversePackets},
      {kOfInitiator, kInitiatorBytes, kInitiatorPackets, kResponderBytes, kResponderPackets},
      {kTotal, kTotalBytes, kTotalPackets, kReverseTotalBytes, kReverseTotalPackets},
      {kNew, kPostBytes, kPostPackets},
      {kNew, kFrameBytes, kPackets, kReverseFrameBytes, kReversePackets},
      {kTotal, kTotalFrameBytes, kTotalPackets, kReverseTotalFrameBytes, kReverseTotalPackets},
      {kNew, kPostFrameBytes, kPostPackets},
      {kTotal, kPostTotalBytes, kPostTotalPackets},
      {kNew, kPayloadBytes, kPayloadPackets},
  });
}();

// The first kind whose bytes the record has, or else whose packets.
const CounterKind& CounterKindOf(const Fields& fields) {
  const auto has = [&](Field field) { return fields.Has(field); };
  const auto* kind = std::ranges::find_if(kCounterKinds, has, &CounterKind::bytes);
  if (kind == kCounterKinds.end())
    kind = std::ranges::find_if(kCounterKinds, has, &CounterKind::packets);
  return kind == kCounterKinds.end() ? kCounterKinds.front() : *kind;
}

// A template may have both families: one of them zero, or the second for a tunnelled header.
bool ReadAddresses(const Fields& fields, Flow& flow) {
  const bool has_v4 = fields.Has(kSrcV4) && fields.Has(kDstV4);
  bool use_v6 = fields.Has(kSrcV6) && fields.Has(kDstV6);
  if (has_v4 && use_v6) {
    const bool v4_is_set = fields.Number(kSrcV4) != 0 || fields.Number(kDstV4) != 0;
    const bool v6_is_set = !fields.Bytes(kSrcV6).IsAllZero() || !fields.Bytes(kDstV6).IsAllZero();
    use_v6 = v6_is_set && (!v4_is_set || fields.OffsetOf(kSrcV6) < fields.OffsetOf(kSrcV4));
  }
  if (!has_v4 && !use_v6) return false;
  flow.src = use_v6 ? fields.Bytes(kSrcV6).V6Address(0) : Address::V4(fields.Bytes(kSrcV4).U32(0));
  flow.dst = use_v6 ? fields.Bytes(kDstV6).V6Address(0) : Address::V4(fields.Bytes(kDstV4).U32(0));
  return true;
}

// A template may have the ports of TCP and of UDP beside the general ones, and fill one pair.
void ReadPorts(const Fields& fields, Flow& flow) {
  const auto read = [&](Field src, Field dst) {
    const bool is_known = flow.ports && (flow.ports->src | flow.ports->dst) != 0;
    if (is_known || !fields.Has(src) || !fields.Has(dst)) return false;
    flow.ports = {.src = static_cast<uint16_t>(fields.Number(src)),
                  .dst = static_cast<uint16_t>(fields.Number(dst))};
    return (flow.ports->src | flow.ports->dst) != 0;
  };
  const auto may_be = [&](uint8_t number) {
    return !fields.Has(kProtocol) || flow.protocol == number;
  };
  if (may_be(protocol::kTcp) && read(kTcpSrcPort, kTcpDstPort)) flow.protocol = protocol::kTcp;
  if (may_be(protocol::kUdp) && read(kUdpSrcPort, kUdpDstPort)) flow.protocol = protocol::kUdp;
  read(kSrcPort, kDstPort);
}

// Of a field for each family, the flow's own if the record has it.
Field IcmpFieldOf(const Fields& fields, const Flow& flow, Field v4, Field v6) {
  return fields.Has(v6) && (flow.protocol == protocol::kIcmpV6 || !fields.Has(v4)) ? v6 : v4;
}

void ReadService(const Fields& fields, Flow& flow) {
  flow.protocol = static_cast<uint8_t>(fields.Number(kProtocol));
  ReadPorts(fields, flow);
  if (const auto both =
          fields.Find(IcmpFieldOf(fields, flow, kIcmpTypeAndCode, kIcmpV6TypeAndCode)))
    flow.icmp_type = static_cast<uint8_t>(*both >> 8);
  if (const auto type = fields.Find(IcmpFieldOf(fields, flow, kIcmpType, kIcmpV6Type)))
    flow.icmp_type = static_cast<uint8_t>(*type);
  flow.tcp_flags = static_cast<uint8_t>(fields.Number(kTcpFlags));
  flow.reverse_tcp_flags = static_cast<uint8_t>(fields.Number(kReverseTcpFlags));
}

void ReadDenial(const Fields& fields, Flow& flow) {
  // The two high bits of the status byte (RFC 7270). 3, "consumed", is traffic for the router
  // itself.
  constexpr uint64_t kDropped = 2;
  const bool was_denied = fields.Number(kFirewallEvent) == kFlowDenied;
  flow.was_stopped = was_denied || ((fields.Number(kForwardingStatus) >> 6) & 3) == kDropped;
  if (was_denied) flow.claims.sender = Claims::Sender::kClient;
}

// RFC 5103's biflowDirection.
void ReadInitiator(const Fields& fields, Flow& flow) {
  constexpr uint64_t kInitiator = 1;
  constexpr uint64_t kReverseInitiator = 2;
  const uint64_t direction = fields.Number(kBiflowDirection);
  if (direction == kInitiator) flow.claims.sender = Claims::Sender::kClient;
  if (direction == kReverseInitiator) flow.claims.sender = Claims::Sender::kServer;
}

// Flags that are gathered since the connection began would open it again with each update.
void StartNoEarlierThan(Time time, Flow& flow) {
  if (time <= flow.start) return;
  flow.start = std::min(time, flow.end);
  for (uint8_t* flags : {&flow.tcp_flags, &flow.reverse_tcp_flags}) {
    if ((*flags & tcp_flag::kAck) != 0) *flags &= static_cast<uint8_t>(~tcp_flag::kSyn);
  }
}

uint16_t ReadObserver(const Fields& fields, const ExportHeader& header) {
  const bool is_egress = fields.Number(kFlowDirection) == 1;
  return header.ObserverAt(fields.Number(is_egress ? kOutputInterface : kInputInterface),
                           is_egress);
}

}  // namespace

void RecordReader::ReadFlow(const Fields& fields, const ExportHeader& header, ExportDomain& domain,
                            PacketBatch& batch) {
  Flow flow;
  if (ReadAddresses(fields, flow)) {
    ReadService(fields, flow);
    ReadDenial(fields, flow);
    ReadInitiator(fields, flow);
    flow.claims.observer = ReadObserver(fields, header);
    flow.vrf_rank = vrfs_.RankOf(ConversationOf(header, flow), fields);
    ReadTimes(fields, header, domain.boot_time, flow);
    ReadCounters(fields, header, domain, flow, batch);
    StartAfterLastRecord(fields, header, domain, flow);
    const std::optional<double> stated = rates_.RateOf(fields, header, batch);
    if (stated != 1) flow.claims.evidence = Claims::Evidence::kPartial;
    AddExportedFlow(flow, RateFor(stated, header, batch), header.received, batch);
  } else if (fields.Has(kFrameStart)) {
    AddSampledFrame(
        DecodeEthernet,
        Frame(fields.Bytes(kFrameStart).captured(), fields.Number(kFrameLength) & 0xffff),
        header.received, RateFor(rates_.RateOf(fields, header, batch), header, batch), options_,
        batch);
  } else {
    ++batch.flows[FlowEvent::kRecord];
    batch.SkipFrame(Skip::kNotIp);
  }
}

void RecordReader::ReadOptions(const Fields& fields, const ExportHeader& header,
                               ExportDomain& domain, PacketBatch& batch) {
  if (const auto boot_time = BootTimeIn(fields)) domain.boot_time = boot_time;
  rates_.Learn(fields, header, batch);
}

double RecordReader::RateFor(std::optional<double> stated, const ExportHeader& header,
                             PacketBatch& batch) {
  if (header.set_rate) return *header.set_rate;
  if (!stated) ++batch.flows[FlowEvent::kUnknownRate];
  return stated.value_or(1);
}

void RecordReader::ReadCounters(const Fields& fields, const ExportHeader& header,
                                ExportDomain& domain, Flow& flow, PacketBatch& batch) {
  const CounterKind& kind = CounterKindOf(fields);
  flow.forward = fields.Counters(kind.bytes, kind.packets);
  flow.reverse = fields.Counters(kind.reverse_bytes, kind.reverse_packets);
  const bool was_deleted = fields.Number(kFirewallEvent) == kFlowDeleted;
  if (kind.meaning == CounterKind::Meaning::kOfInitiator) {
    flow.claims.sender = Claims::Sender::kClient;
    // A firewall's updates are deltas, and its teardown repeats their sum.
    if (was_deleted) {
      totals_.TakeNewOfTotal(KeyOf(fields, header, flow), /*is_final=*/true, flow, batch);
    } else if (fields.Has(kFirewallEvent)) {
      totals_.AddDelta(KeyOf(fields, header, flow), flow, batch);
    }
  } else if (kind.meaning == CounterKind::Meaning::kTotal) {
    const uint64_t key = KeyOf(fields, header, flow);
    totals_.TakeNewOfTotal(key, /*is_final=*/false, flow, batch);
    const bool has_ended = fields.Has(kEndReason) && fields.Number(kEndReason) != kActiveTimeout;
    if (was_deleted || has_ended) totals_.Forget(key);
  }
  if (!fields.Has(kind.packets) && flow.forward.bytes > 0)
    flow.forward.packets = fields.Number(kPackets);

  if (SecondCounters::AreIn(fields) &&
      !domain.second_counters.AddTo(flow, fields, header.is_ipfix()))
    doubts_.Raise(Doubt::kSecondCounters, header.domain.exporter, batch);
  // A firewall's note that a connection has begun, or was denied, has nothing to count.
  if (!fields.Has(kind.bytes) && !fields.Has(kFirewallEvent) && !flow.was_stopped)
    doubts_.Raise(Doubt::kNoBytes, header.domain.exporter, batch);
}

// Many exporters give a connection's original start in each of its records.
void RecordReader::StartAfterLastRecord(const Fields& fields, const ExportHeader& header,
                                        const ExportDomain& domain, Flow& flow) {
  constexpr Duration kUsualUpdatePeriod = std::chrono::minutes(1);
  const bool has_id = fields.Has(kFlowId);
  const CounterKind::Meaning meaning = CounterKindOf(fields).meaning;
  const bool is_running = has_id || meaning == CounterKind::Meaning::kTotal;
  // Most flows are short, and will have no second record.
  if (!is_running && flow.end - flow.start < std::chrono::seconds(1)) return;
  // The same flow may be reported on the way in and on the way out.
  const uint64_t key = KeyOf(fields, header, flow) + fields.Number(kFlowDirection);
  if (const std::optional<Time> last_end = ends_.Exchange(key, flow.end)) {
    if (is_running || *last_end < flow.end) StartNoEarlierThan(*last_end, flow);
  } else if (fields.Number(kFirewallEvent) == kFlowUpdated &&
             meaning != CounterKind::Meaning::kTotal && flow.start < domain.first_heard) {
    // Its last update was sent before anyone listened.
    StartNoEarlierThan(std::min(domain.first_heard, flow.end - kUsualUpdatePeriod), flow);
  }
}

uint64_t RecordReader::ConversationOf(const ExportHeader& header, const Flow& flow) const {
  const Flow::Ports ports = flow.ports.value_or(Flow::Ports{});
  const uint64_t service = (uint64_t{ports.src} << 24) | (uint64_t{ports.dst} << 8) | flow.protocol;
  return hasher_(hasher_(header.domain.exporter.high, header.domain.exporter.low),
                 hasher_(flow.src.high, flow.src.low, flow.dst.high, flow.dst.low, service));
}

// Start times are taken as they were sent, because converting them rounds differently each time.
uint64_t RecordReader::KeyOf(const Fields& fields, const ExportHeader& header,
                             const Flow& flow) const {
  // A firewall leaves the start out of some of a flow's records, but never its id.
  const uint64_t instance = fields.Has(kFlowId)
                                ? fields.Number(kFlowId)
                                : fields.Number(kStartMillis) ^ fields.Number(kStartNtp) ^
                                      fields.Number(kStartSeconds) ^ fields.Number(kStartUptime);
  return hasher_(hasher_(header.domain.id, instance), ConversationOf(header, flow));
}

}  // namespace hostgraph
