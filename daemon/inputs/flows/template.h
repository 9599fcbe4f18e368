#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/traffic.h"
#include "daemon/inputs/frames/frame.h"

namespace hostgraph {

inline constexpr size_t kMaxRepeats = 4;

// The NetFlow v9 and IPFIX fields that matter here.
enum class Field : uint8_t {
  kBytes,
  kPackets,
  kReverseBytes,
  kReversePackets,  // Since the last record.
  kTotalBytes,
  kTotalPackets,
  kReverseTotalBytes,
  kReverseTotalPackets,  // Since the flow began.
  kInitiatorBytes,
  kInitiatorPackets,
  kResponderBytes,
  kResponderPackets,
  kPostBytes,
  kPostPackets,
  kPostTotalBytes,
  kPostTotalPackets,
  kFrameBytes,  // These five include the link's header.
  kReverseFrameBytes,
  kTotalFrameBytes,
  kReverseTotalFrameBytes,
  kPostFrameBytes,
  kPayloadBytes,
  kPayloadPackets,
  kSrcV4,
  kDstV4,
  kSrcV6,
  kDstV6,
  kProtocol,
  kSrcPort,
  kDstPort,
  kTcpSrcPort,
  kTcpDstPort,
  kUdpSrcPort,
  kUdpDstPort,
  kTcpFlags,
  kReverseTcpFlags,
  kForwardingStatus,
  kBiflowDirection,
  kInputInterface,
  kOutputInterface,
  kFlowDirection,
  kInputVrf,
  kOutputVrf,
  kRouteDistinguisher,
  kTranslatedSrc,
  kIcmpTypeAndCode,
  kIcmpType,
  kIcmpV6TypeAndCode,
  kIcmpV6Type,
  kStartUptime,
  kEndUptime,
  kStartSeconds,
  kEndSeconds,
  kStartMillis,
  kEndMillis,
  kStartNtp,
  kEndNtp,
  kStartMicrosAgo,
  kEndMicrosAgo,
  kDurationMillis,
  kDurationMicros,
  kEventSeconds,
  kEventMillis,
  kEventNtp,
  kBootMillis,
  kFlowId,
  kFirewallEvent,
  kEndReason,
  kLineCard,
  kMeteringProcess,
  kObservationPoint,
  kObservationDomain,
  kTemplateId,
  kSelectionSequence,
  kSelectorAlgorithm,
  kSamplingRate,
  kSamplingAlgorithm,
  kRandomInterval,
  kFlowInterval,
  kFlowSpace,
  kTimeInterval,
  kTimeSpace,
  kProbability,
  kHashMin,
  kHashMax,
  kPacketInterval,
  kPacketSpace,
  kSampleSize,
  kPopulation,
  kFrameStart,
  kFrameLength,
  kAbsent,  // From every record.
  // These may be repeated, and each has kMaxRepeats values.
  kSamplerId,
  kSamplerId2,
  kSamplerId3,
  kSamplerId4,
  kPickedHashMin,
  kPickedHashMin2,
  kPickedHashMin3,
  kPickedHashMin4,
  kPickedHashMax,
  kPickedHashMax2,
  kPickedHashMax3,
  kPickedHashMax4,
  kIgnored,
};

// A field that may be repeated, after `index` of its kind.
constexpr Field Repeat(Field field, size_t index) {
  return static_cast<Field>(static_cast<size_t>(field) + index);
}

struct FieldPlace {
  uint16_t offset = 0;
  uint16_t length = 0;  // Zero if the record lacks the field.
};

using FieldPlaces = std::array<FieldPlace, static_cast<size_t>(Field::kIgnored)>;

// One record, read through its template.
class Fields {
 public:
  Fields(Frame record, const FieldPlaces& places) : record_(record), places_(places) {}

  bool Has(Field field) const { return PlaceOf(field).length > 0; }
  size_t OffsetOf(Field field) const { return PlaceOf(field).offset; }
  Frame Bytes(Field field) const {
    return record_.Drop(OffsetOf(field)).Limit(PlaceOf(field).length);
  }

  // Of any width, as exporters narrow them. Zero if absent.
  uint64_t Number(Field field) const {
    if (!Has(field)) return 0;
    const Frame bytes = Bytes(field);
    if (bytes.captured().size() == 4) return bytes.U32(0);
    if (bytes.captured().size() == 8) return bytes.U64(0);
    uint64_t value = 0;
    for (const uint8_t byte : bytes.captured()) value = (value << 8) | byte;
    return value;
  }

  std::optional<uint64_t> Find(Field field) const {
    return Has(field) ? std::optional(Number(field)) : std::nullopt;
  }
  Traffic Counters(Field bytes, Field packets) const {
    return {.bytes = Number(bytes), .packets = Number(packets)};
  }
  bool IsEgress() const { return Number(Field::kFlowDirection) == 1; }

 private:
  FieldPlace PlaceOf(Field field) const { return places_[static_cast<size_t>(field)]; }

  Frame record_;
  const FieldPlaces& places_;
};

class Template {
 public:
  static constexpr size_t kMaxFields = 1024;

  // Calls `take` for each template of a template set. False if the set is malformed.
  static bool ParseSet(Frame set, bool is_ipfix, bool for_options,
                       absl::FunctionRef<void(uint16_t id, Template)> take);

  // Returns the number of records, or nothing if the last one overruns the set.
  std::optional<uint32_t> ForEachRecord(Frame set,
                                        absl::FunctionRef<void(const Fields&)> visit) const;

  bool Has(Field field) const { return fixed_places_[static_cast<size_t>(field)].length > 0; }
  bool for_options() const { return for_options_; }
  size_t MemoryBytes() const { return sizeof(*this) + (steps_.size() * sizeof(Step)); }

 private:
  static constexpr uint16_t kVariable = 0xffff;

  struct Step {
    uint16_t length;
    Field field;
  };

  // Consumes `count` field specifiers. The first `scopes` are numbered as NetFlow v9's scopes.
  bool ReadFields(Frame& rest, size_t count, size_t scopes, bool is_ipfix);

  // Finds the fields of a record that has variable ones, and returns its length.
  std::optional<size_t> Locate(Frame record, FieldPlaces& places) const;

  std::vector<Step> steps_;
  FieldPlaces fixed_places_{};
  size_t least_bytes_ = 0;
  bool has_variable_fields_ = false;
  bool for_options_ = false;
};

}  // namespace hostgraph
