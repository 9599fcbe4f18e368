#include "daemon/inputs/flows/template.h"

#include <algorithm>
#include <bitset>

namespace hostgraph {
namespace {

constexpr uint32_t kIana = 0;
constexpr uint32_t kReverse = 29305;  // RFC 5103
constexpr uint32_t kProcera = 15397;
constexpr uint32_t kV9Scope = UINT32_MAX;  // No enterprise, but a numbering of its own.
constexpr uint16_t kFirstTemplateId = 256;

struct Element {
  uint32_t enterprise;
  uint16_t id;
  Field field;
};

// clang-format off
constexpr auto kElements = [] {
  using enum Field;
  return std::to_array<Element>({
      {kIana, 1, kBytes},             {kIana, 2, kPackets},
      {kIana, 85, kTotalBytes},       {kIana, 86, kTotalPackets},
      {kIana, 23, kPostBytes},        {kIana, 24, kPostPackets},
      {kIana, 231, kInitiatorBytes},  {kIana, 298, kInitiatorPackets},
      {kIana, 232, kResponderBytes},  {kIana, 299, kResponderPackets},
      {kReverse, 1, kReverseBytes},       {kReverse, 2, kReversePackets},
      {kReverse, 85, kReverseTotalBytes}, {kReverse, 86, kReverseTotalPackets},
      {kProcera, 3, kInitiatorBytes}, {kProcera, 5, kInitiatorPackets},
      {kProcera, 4, kResponderBytes}, {kProcera, 6, kResponderPackets},
      {kIana, 352, kFrameBytes},      {kReverse, 352, kReverseFrameBytes},
      {kIana, 353, kTotalFrameBytes}, {kReverse, 353, kReverseTotalFrameBytes},
      {kIana, 430, kPackets},         {kIana, 431, kTotalPackets},
      {kIana, 171, kPostTotalBytes},  {kIana, 172, kPostTotalPackets},
      {kIana, 401, kPayloadBytes},    {kIana, 402, kPayloadPackets},
      {kIana, 417, kPostFrameBytes},
      {kIana, 8, kSrcV4},             {kIana, 12, kDstV4},
      {kIana, 27, kSrcV6},            {kIana, 28, kDstV6},
      {kIana, 4, kProtocol},          {kIana, 6, kTcpFlags},
      {kReverse, 6, kReverseTcpFlags},    {kIana, 89, kForwardingStatus},
      {kIana, 239, kBiflowDirection}, {kIana, 61, kFlowDirection},
      {kIana, 10, kInputInterface},   {kIana, 14, kOutputInterface},
      {kIana, 7, kSrcPort},           {kIana, 11, kDstPort},
      {kIana, 32, kIcmpTypeAndCode},  {kIana, 139, kIcmpV6TypeAndCode},
      {kIana, 176, kIcmpType},        {kIana, 178, kIcmpV6Type},
      {kIana, 180, kUdpSrcPort},      {kIana, 181, kUdpDstPort},
      {kIana, 182, kTcpSrcPort},      {kIana, 183, kTcpDstPort},
      {kIana, 161, kDurationMillis},  {kIana, 162, kDurationMicros},
      {kIana, 322, kEventSeconds},    {kIana, 324, kEventNtp},
      {kIana, 325, kEventNtp},
      {kIana, 22, kStartUptime},      {kIana, 21, kEndUptime},
      {kIana, 150, kStartSeconds},    {kIana, 151, kEndSeconds},
      {kIana, 152, kStartMillis},     {kIana, 153, kEndMillis},
      {kIana, 154, kStartNtp},        {kIana, 155, kEndNtp},
      {kIana, 156, kStartNtp},        {kIana, 157, kEndNtp},
      {kIana, 158, kStartMicrosAgo},  {kIana, 159, kEndMicrosAgo},
      {kIana, 323, kEventMillis},     {kIana, 160, kBootMillis},
      {kIana, 148, kFlowId},          {kIana, 136, kEndReason},
      {kIana, 233, kFirewallEvent},   {kIana, 40005, kFirewallEvent},  // Older Cisco ASA
      {kIana, 48, kSamplerId},        {kIana, 302, kSamplerId},
      {kIana, 34, kSamplingRate},     {kIana, 50, kRandomInterval},
      {kIana, 304, kSelectorAlgorithm},   {kIana, 390, kSelectorAlgorithm},
      {kIana, 307, kTimeInterval},    {kIana, 308, kTimeSpace},
      {kIana, 398, kTimeInterval},    {kIana, 399, kTimeSpace},
      {kIana, 396, kFlowInterval},    {kIana, 397, kFlowSpace},
      {kIana, 329, kHashMin},         {kIana, 330, kHashMax},
      {kIana, 331, kPickedHashMin},   {kIana, 332, kPickedHashMax},
      {kIana, 311, kProbability},     {kIana, 301, kSelectionSequence},
      {kIana, 138, kObservationPoint},
      {kIana, 141, kLineCard},        {kIana, 143, kMeteringProcess},
      {kIana, 145, kTemplateId},      {kIana, 149, kObservationDomain},
      {kV9Scope, 2, kInputInterface},    {kV9Scope, 3, kLineCard},
      {kV9Scope, 4, kMeteringProcess},    {kV9Scope, 5, kTemplateId},
      {kIana, 305, kPacketInterval},  {kIana, 306, kPacketSpace},
      {kIana, 309, kSampleSize},      {kIana, 310, kPopulation},
      {kIana, 35, kSamplingAlgorithm},    {kIana, 225, kTranslatedSrc},
      {kIana, 234, kInputVrf},        {kIana, 235, kOutputVrf},
      {kIana, 90, kRouteDistinguisher},
      {kIana, 315, kFrameStart},      {kIana, 312, kFrameLength},
  });
}();
// clang-format on

Field FieldOf(uint32_t enterprise, uint16_t id, uint16_t length) {
  const auto* found = std::ranges::find_if(kElements, [&](const Element& element) {
    return element.enterprise == enterprise && element.id == id;
  });
  if (found == kElements.end() || length == 0) return Field::kIgnored;
  bool fits = length <= 8 || found->field == Field::kFrameStart;
  if (found->field == Field::kSrcV4 || found->field == Field::kDstV4) fits = length == 4;
  if (found->field == Field::kSrcV6 || found->field == Field::kDstV6) fits = length == 16;
  return fits ? found->field : Field::kIgnored;
}

using TakenFields = std::bitset<static_cast<size_t>(Field::kIgnored) + 1>;

// Most fields that come again describe a header further in.
Field TakePlaceOf(Field field, TakenFields& taken) {
  const size_t places = field >= Field::kSamplerId && field != Field::kIgnored ? kMaxRepeats : 1;
  for (size_t i = 0; i < places; ++i) {
    const auto place = static_cast<size_t>(Repeat(field, i));
    if (taken[place]) continue;
    taken.set(place);
    return Repeat(field, i);
  }
  return Field::kIgnored;
}

}  // namespace

bool Template::ParseSet(Frame set, bool is_ipfix, bool for_options,
                        absl::FunctionRef<void(uint16_t id, Template)> take) {
  while (set.Has(4) && !set.IsAllZero()) {
    const uint16_t id = set.U16(0);
    size_t count = set.U16(2);
    // A withdrawal, which RFC 7011 says to ignore over UDP.
    if (is_ipfix && count == 0) {
      set = set.Drop(4);
      continue;
    }
    size_t scopes = 0;
    if (for_options && !set.Has(6)) return false;
    if (for_options && !is_ipfix) {
      // Version 9 gives two lengths in bytes, and its scope fields have ids of their own.
      scopes = count / 4;
      count = scopes + (set.U16(4) / 4);
    }
    set = set.Drop(for_options ? 6 : 4);
    Template parsed;
    parsed.for_options_ = for_options;
    if (id < kFirstTemplateId || !parsed.ReadFields(set, count, scopes, is_ipfix)) return false;
    take(id, std::move(parsed));
  }
  return true;
}

bool Template::ReadFields(Frame& rest, size_t count, size_t scopes, bool is_ipfix) {
  if (count > kMaxFields) return false;
  TakenFields taken;
  for (size_t index = 0; index < count; ++index) {
    const bool is_private = is_ipfix && rest.Has(1) && (rest.U8(0) & 0x80) != 0;
    if (!rest.Has(is_private ? 8 : 4)) return false;
    const uint16_t length = rest.U16(2);
    const uint32_t numbering = index < scopes ? kV9Scope : kIana;
    const Field field = TakePlaceOf(is_private ? FieldOf(rest.U32(4), rest.U16(0) & 0x7fff, length)
                                               : FieldOf(numbering, rest.U16(0), length),
                                    taken);
    rest = rest.Drop(is_private ? 8 : 4);

    steps_.push_back({.length = length, .field = field});
    if (field != Field::kIgnored) {
      fixed_places_[static_cast<size_t>(field)] = {.offset = static_cast<uint16_t>(least_bytes_),
                                                   .length = length};
    }
    has_variable_fields_ = has_variable_fields_ || length == kVariable;
    least_bytes_ += length == kVariable ? 1 : length;
  }
  // Records of no length would never end, and fields of none would cost time but no input.
  std::erase_if(steps_, [](Step step) { return step.length == 0; });
  return least_bytes_ > 0 && least_bytes_ < kVariable;
}

std::optional<uint32_t> Template::ForEachRecord(
    Frame set, absl::FunctionRef<void(const Fields&)> visit) const {
  FieldPlaces located{};
  uint32_t count = 0;
  // Padding can be longer than a record.
  const size_t padding = set.TrailingZeros();
  for (; set.Has(least_bytes_) && set.Has(padding + 1); ++count) {
    const auto bytes = has_variable_fields_ ? Locate(set, located) : least_bytes_;
    if (!bytes) return std::nullopt;
    visit(Fields(set, has_variable_fields_ ? located : fixed_places_));
    set = set.Drop(*bytes);
  }
  return count;
}

std::optional<size_t> Template::Locate(Frame record, FieldPlaces& places) const {
  size_t offset = 0;
  for (const Step step : steps_) {
    uint16_t length = step.length;
    if (length == kVariable) {
      if (!record.Has(offset + 1)) return std::nullopt;
      length = record.U8(offset++);
      if (length == 255) {
        if (!record.Has(offset + 2)) return std::nullopt;
        length = record.U16(offset);
        offset += 2;
      }
    }
    if (!record.Has(offset + length)) return std::nullopt;
    if (step.field != Field::kIgnored) {
      places[static_cast<size_t>(step.field)] = {.offset = static_cast<uint16_t>(offset),
                                                 .length = length};
    }
    offset += length;
  }
  return offset;
}

}  // namespace hostgraph
