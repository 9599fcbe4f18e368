#include "daemon/inputs/flows/record_reader.h"

#include "daemon/inputs/frames/ethernet.h"

namespace hostgraph {
namespace {

using enum Field;
using std::chrono::milliseconds;
using std::chrono::seconds;

constexpr uint64_t kFlowDeleted = 2;  // Firewall events.
constexpr uint64_t kFlowDenied = 3;
constexpr uint64_t kActiveTimeout = 2;  // The one end reason after which a flow goes on.

Time FromMillis(uint64_t count) {
  return Time(
      milliseconds(std::min<uint64_t>(count, kLatestTime.time_since_epoch() / milliseconds(1))));
}

// Seconds since 1900, which wrap in 2036, and a binary fraction.
Time FromNtp(uint64_t stamp) {
  constexpr uint32_t kSecondsTo1970 = 2'208'988'800;
  return Time(seconds(HighHalf(stamp) - kSecondsTo1970) +
              Duration((uint64_t{LowHalf(stamp)} * std::nano::den) >> 32));
}

// The fields in which one end of a flow's time can be given.
struct TimeFields {
  Field millis;
  Field ntp;
  Field whole_seconds;
  Field micros_ago;
  Field uptime;
};

constexpr TimeFields kStart{kStartMillis, kStartNtp, kStartSeconds, kStartMicrosAgo, kStartUptime};
constexpr TimeFields kEnd{kEndMillis, kEndNtp, kEndSeconds, kEndMicrosAgo, kEndUptime};

std::optional<Time> ReadTime(const Fields& fields, const TimeFields& from,
                             const ExportHeader& header) {
  if (fields.Has(from.millis)) return FromMillis(fields.Number(from.millis));
  if (fields.Has(from.ntp)) return FromNtp(fields.Number(from.ntp));
  if (fields.Has(from.uptime) && header.uptime)
    return header.AtUptime(LowHalf(fields.Number(from.uptime)));
  if (fields.Has(from.whole_seconds))
    return Time(seconds(LowHalf(fields.Number(from.whole_seconds))));
  if (!fields.Has(from.micros_ago)) return std::nullopt;
  return header.sent - std::chrono::microseconds(LowHalf(fields.Number(from.micros_ago)));
}

void ReadTimes(const Fields& fields, ExportHeader header, const ExportDomain& domain, Flow& flow) {
  if (!header.uptime && fields.Has(kEndUptime)) {
    // IPFIX has no uptime in its header. Without a boot time, the flow is taken to have just ended.
    const auto boot =
        fields.Has(kBootMillis) ? FromMillis(fields.Number(kBootMillis)) : domain.boot_time;
    header.uptime =
        LowHalf(boot ? (header.sent - *boot) / milliseconds(1) : fields.Number(kEndUptime));
  }
  const Time reported =
      fields.Has(kEventMillis) ? FromMillis(fields.Number(kEventMillis)) : header.sent;
  flow.end = ReadTime(fields, kEnd, header).value_or(reported);
  flow.start = ReadTime(fields, kStart, header).value_or(flow.end);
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

void ReadService(const Fields& fields, Flow& flow) {
  flow.protocol = static_cast<uint8_t>(fields.Number(kProtocol));
  if (fields.Has(kSrcPort) && fields.Has(kDstPort)) {
    flow.ports = {.src = static_cast<uint16_t>(fields.Number(kSrcPort)),
                  .dst = static_cast<uint16_t>(fields.Number(kDstPort))};
  }
  if (fields.Has(kIcmpTypeAndCode)) flow.icmp_type = fields.Number(kIcmpTypeAndCode) >> 8;
  if (fields.Has(kIcmpType)) flow.icmp_type = fields.Number(kIcmpType);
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

Traffic Read(const Fields& fields, Field bytes, Field packets) {
  return {.bytes = fields.Number(bytes), .packets = fields.Number(packets)};
}

// Zero if the record does not say.
uint64_t RateIn(const Fields& fields) {
  if (fields.Number(kSamplingRate) > 0) return fields.Number(kSamplingRate);
  if (fields.Number(kSampleSize) > 0)
    return fields.Number(kPopulation) / fields.Number(kSampleSize);
  const uint64_t interval = fields.Number(kPacketInterval);
  // Without the space between picks, exporters put the rate itself into the interval.
  if (interval == 0 || !fields.Has(kPacketSpace)) return interval;
  return 1 + (fields.Number(kPacketSpace) / interval);
}

std::optional<uint64_t> SamplerOf(const Fields& fields) {
  return fields.Has(kSamplerId) ? std::optional(fields.Number(kSamplerId)) : std::nullopt;
}

}  // namespace

void RecordReader::ReadFlow(const Fields& fields, const ExportHeader& header,
                            const ExportDomain& domain, PacketBatch& batch) {
  Flow flow;
  if (ReadAddresses(fields, flow)) {
    ReadService(fields, flow);
    ReadDenial(fields, flow);
    ReadInitiator(fields, flow);
    ReadTimes(fields, header, domain, flow);
    ReadCounters(fields, header, flow, batch);
    if (StatedRate(fields, header) != 1) flow.claims.evidence = Claims::Evidence::kPartial;
    AddExportedFlow(flow, RateFor(fields, header, batch), header.received, batch);
  } else if (fields.Has(kFrameStart)) {
    AddSampledFrame(
        DecodeEthernet,
        Frame(fields.Bytes(kFrameStart).captured(), fields.Number(kFrameLength) & 0xffff),
        header.received, RateFor(fields, header, batch), options_, batch);
  } else {
    ++batch.flows[FlowEvent::kRecord];
    batch.SkipFrame(Skip::kNotIp);
  }
}

void RecordReader::ReadOptions(const Fields& fields, const ExportHeader& header,
                               ExportDomain& domain) {
  if (fields.Has(kBootMillis)) domain.boot_time = FromMillis(fields.Number(kBootMillis));
  if (const uint64_t rate = RateIn(fields); rate > 0)
    exporters_.SetRate(header.domain, SamplerOf(fields), rate);
}

uint64_t RecordReader::RateFor(const Fields& fields, const ExportHeader& header,
                               PacketBatch& batch) const {
  if (options_.sampling_rate) return *options_.sampling_rate;
  const std::optional<uint64_t> rate = StatedRate(fields, header);
  if (!rate) ++batch.flows[FlowEvent::kUnknownRate];
  return rate.value_or(1);
}

std::optional<uint64_t> RecordReader::StatedRate(const Fields& fields,
                                                 const ExportHeader& header) const {
  if (const uint64_t rate = RateIn(fields); rate > 0) return rate;
  const auto rate = exporters_.RateOf(header.domain, SamplerOf(fields));
  // Sampler zero stands for none.
  return rate || fields.Number(kSamplerId) != 0 ? rate : 1;
}

// Of the kinds of counter that a record has, the first here is used: vendors give the others
// meanings of their own when they send several.
void RecordReader::ReadCounters(const Fields& fields, const ExportHeader& header, Flow& flow,
                                PacketBatch& batch) {
  const bool was_deleted = fields.Number(kFirewallEvent) == kFlowDeleted;
  if (fields.Has(kBytes) || fields.Has(kPackets)) {
    flow.forward = Read(fields, kBytes, kPackets);
    flow.reverse = Read(fields, kReverseBytes, kReversePackets);
  } else if (fields.Has(kInitiatorBytes)) {
    flow.forward = Read(fields, kInitiatorBytes, kInitiatorPackets);
    flow.reverse = Read(fields, kResponderBytes, kResponderPackets);
    flow.claims.sender = Claims::Sender::kClient;
    // A firewall's updates are deltas, and its teardown repeats their sum.
    if (was_deleted) {
      totals_.TakeNewOfTotal(KeyOf(fields, header, flow), /*is_final=*/true, flow, batch);
    } else if (fields.Has(kFirewallEvent)) {
      totals_.AddDelta(KeyOf(fields, header, flow), flow, batch);
    }
  } else if (fields.Has(kTotalBytes) || fields.Has(kTotalPackets)) {
    flow.forward = Read(fields, kTotalBytes, kTotalPackets);
    flow.reverse = Read(fields, kReverseTotalBytes, kReverseTotalPackets);
    const uint64_t key = KeyOf(fields, header, flow);
    totals_.TakeNewOfTotal(key, /*is_final=*/false, flow, batch);
    const bool has_ended = fields.Has(kEndReason) && fields.Number(kEndReason) != kActiveTimeout;
    if (was_deleted || has_ended) totals_.Forget(key);
  } else {
    flow.forward = Read(fields, kPostBytes, kPostPackets);
  }
}

// Start times are taken as they were sent, because converting them rounds differently each time.
uint64_t RecordReader::KeyOf(const Fields& fields, const ExportHeader& header,
                             const Flow& flow) const {
  const uint64_t service =
      (fields.Number(kSrcPort) << 24) | (fields.Number(kDstPort) << 8) | flow.protocol;
  // A firewall leaves the start out of some of a flow's records, but never its id.
  const uint64_t instance = fields.Has(kFlowId)
                                ? fields.Number(kFlowId)
                                : fields.Number(kStartMillis) ^ fields.Number(kStartNtp) ^
                                      fields.Number(kStartSeconds) ^ fields.Number(kStartUptime);
  return hasher_(header.domain.exporter.high, header.domain.exporter.low, header.domain.id,
                 instance,
                 hasher_(flow.src.high, flow.src.low, flow.dst.high, flow.dst.low, service));
}

}  // namespace hostgraph
