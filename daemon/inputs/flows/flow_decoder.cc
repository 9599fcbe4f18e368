#include "daemon/inputs/flows/flow_decoder.h"

#include <algorithm>

#include "daemon/inputs/flows/netflow5.h"
#include "daemon/inputs/flows/sflow.h"

namespace hostgraph {
namespace {

constexpr uint16_t kSflow = 0;  // Its version has 32 bits.
constexpr uint16_t kNetflow5 = 5;
constexpr uint16_t kNetflow9 = 9;
constexpr uint16_t kIpfix = 10;
constexpr uint16_t kFirstDataSet = 256;
constexpr size_t kMaxDatagramBytes = 65535;
constexpr size_t kHeldSetOverhead = 512;
constexpr Duration kReviewPeriod = std::chrono::milliseconds(500);

// Returns the sets that follow the header.
std::optional<Frame> ReadHeader(Frame datagram, ExportHeader& header) {
  if (header.domain.version == kNetflow9) {
    if (!datagram.Has(20)) return std::nullopt;
    header.uptime = datagram.U32(4);
    datagram = datagram.Drop(4);
  } else {
    if (!datagram.Has(16) || datagram.U16(2) < 16) return std::nullopt;
    datagram = datagram.Limit(datagram.U16(2));
  }
  header.sent = Time(std::chrono::seconds(datagram.U32(4)));
  header.sequence = datagram.U32(8);
  header.domain.id = datagram.U32(12);
  return datagram.Drop(16);
}

}  // namespace

FlowDecoder::FlowDecoder(FlowOptions options, uint64_t seed)
    : options_(std::move(options)), exporters_(options_), reader_(options_, seed) {}

void FlowDecoder::Decode(const Endpoint& exporter, Time received, Frame datagram,
                         PacketBatch& batch) {
  ++batch.frames;
  ++batch.flows[FlowEvent::kDatagram];
  const auto holds_exporter = [&](const Prefix& prefix) {
    return prefix.Contains(exporter.address);
  };
  if (!options_.exporters.empty() && std::ranges::none_of(options_.exporters, holds_exporter)) {
    batch.SkipFrame(Skip::kNotAllowed);
    return;
  }
  if (!datagram.Has(4) || datagram.Has(kMaxDatagramBytes + 1)) {
    batch.SkipFrame(Skip::kMalformed);
    return;
  }
  ExportHeader header{.domain = {.exporter = exporter.address, .version = datagram.U16(0)},
                      .port = exporter.port,
                      .received = received,
                      .set_rate = options_.RateSetFor(exporter.address)};
  bool understood = false;
  if (header.domain.version == kNetflow9 || header.domain.version == kIpfix) {
    understood = DecodeSets(datagram, header, batch);
  } else if (header.domain.version == kNetflow5) {
    const auto count = DecodeNetflow5(datagram, header, batch);
    understood = count.has_value();
    if (understood) exporters_.NoteSequence(header, count, batch);
  } else if (header.domain.version == kSflow && datagram.U16(2) == 5) {
    understood = DecodeSflow(datagram, options_, header, batch);
    if (understood) exporters_.NoteSequence(header, 1, batch);
  }
  if (!understood) batch.SkipFrame(Skip::kMalformed);
  ReleaseHeldData(received, batch);
}

void FlowDecoder::ReleaseHeldData(Time now, PacketBatch& batch) {
  if ((held_.empty() && !exporters_.has_open_gaps()) || now < next_release_) return;
  next_release_ = now == Time::max() ? Time::min() : now + kReviewPeriod;
  exporters_.SettleGaps(now, batch);
  for (auto held = held_.begin(); held != held_.end();) {
    held = TryDecodeHeld(held->second, now, batch) ? Release(held) : std::next(held);
  }
}

bool FlowDecoder::TryDecodeHeld(const HeldSet& held, Time now, PacketBatch& batch) {
  if (held.header.received > now - kWaitForOwnTemplate) return false;
  if (const auto borrowed = FindTemplate(held.header, held.header.template_id, true, batch)) {
    exporters_.Touch(held.header, batch).first.changes_port = true;
    DecodeRecords(*borrowed, Frame(held.records, 0), held.header, batch);
    return true;
  }
  if (held.header.received > now - kLongestWait) return false;
  GiveUp(held, batch);
  return true;
}

void FlowDecoder::GiveUp(const HeldSet& held, PacketBatch& batch) const {
  batch.SkipFrame(Skip::kNoTemplate);
  batch.lost =
      batch.lost.Hull(options_.TimeOfLostExports(held.header.received, held.header.received));
}

bool FlowDecoder::DecodeSets(Frame datagram, ExportHeader& header, PacketBatch& batch) {
  const std::optional<Frame> sets = ReadHeader(datagram, header);
  if (!sets) return false;
  const bool is_ipfix = header.domain.version == kIpfix;
  const uint16_t template_set = is_ipfix ? 2 : 0;
  std::optional<uint32_t> records = 0;
  for (Frame rest = *sets; rest.Has(4) && !rest.IsAllZero(); rest = rest.Drop(rest.U16(2))) {
    const uint16_t id = rest.U16(0);
    if (rest.U16(2) < 4 || !rest.Has(rest.U16(2))) {
      batch.SkipFrame(rest.U16(2) < 4 ? Skip::kMalformed : Skip::kTruncated);
      records.reset();
      break;
    }
    const Frame set = rest.Limit(rest.U16(2)).Drop(4);
    if (id == template_set || id == template_set + 1)
      DecodeTemplates(set, id != template_set, header, batch);
    if (id < kFirstDataSet) continue;

    const bool changes_port = exporters_.Touch(header, batch).first.changes_port;
    header.template_id = id;
    const auto definition = FindTemplate(header, id, changes_port, batch);
    if (definition == nullptr) Hold(header, set, batch);
    const auto count =
        definition == nullptr
            ? std::nullopt
            : DecodeOrPutOff({.definition = definition, .header = header, .records = set}, batch);
    records = records && count ? std::optional(*records + *count) : std::nullopt;
  }
  for (const ReadySet& set : ready_) DecodeRecords(*set.definition, set.records, set.header, batch);
  ready_.clear();
  exporters_.NoteSequence(header, is_ipfix ? records : 1, batch);
  return true;
}

// Returns the number of records.
std::optional<uint32_t> FlowDecoder::DecodeOrPutOff(ReadySet set, PacketBatch& batch) {
  if (set.definition->for_options())
    return DecodeRecords(*set.definition, set.records, set.header, batch);
  const auto count = set.definition->ForEachRecord(set.records, [](const Fields& /*fields*/) {});
  ready_.push_back(std::move(set));
  return count;
}

void FlowDecoder::DecodeTemplates(Frame set, bool for_options, const ExportHeader& header,
                                  PacketBatch& batch) {
  std::vector<uint64_t> ready;
  const bool well_formed = Template::ParseSet(
      set, header.domain.version == kIpfix, for_options, [&](uint16_t id, Template definition) {
        if (!exporters_.Define(header, id, std::move(definition), batch)) return;
        const auto end = waits_.upper_bound({header.domain, header.port, id, UINT64_MAX});
        for (auto wait = waits_.lower_bound({header.domain, header.port, id, 0}); wait != end;
             wait = waits_.erase(wait)) {
          ready.push_back(std::get<uint64_t>(*wait));
        }
      });
  if (!well_formed) batch.SkipFrame(Skip::kMalformed);
  std::ranges::sort(ready);
  for (const uint64_t number : ready) {
    const HeldSet& held = held_.at(number);
    ReadySet taken{.definition = FindTemplate(header, held.header.template_id, false, batch),
                   .header = held.header,
                   .records = {},
                   .storage = held.records};
    taken.records = Frame(taken.storage, 0);
    DecodeOrPutOff(std::move(taken), batch);
    Release(held_.find(number));
  }
}

std::optional<uint32_t> FlowDecoder::DecodeRecords(const Template& definition, Frame set,
                                                   const ExportHeader& header, PacketBatch& batch) {
  ExportDomain& domain = exporters_.Touch(header, batch).first;
  if (!definition.for_options() && definition.Has(Field::kPostBytes)) {
    // The whole set is evidence for its first record too.
    definition.ForEachRecord(set, [&](const Fields& fields) {
      domain.second_counters.Observe(fields, header.is_ipfix());
    });
  }
  const auto count = definition.ForEachRecord(set, [&](const Fields& fields) {
    if (definition.for_options()) {
      reader_.ReadOptions(fields, header, domain, batch);
    } else {
      reader_.ReadFlow(fields, header, domain, batch);
    }
  });
  if (!count) batch.SkipFrame(Skip::kMalformed);
  return count;
}

// A port that sends templates of its own is another exporter, and never borrows.
std::shared_ptr<const Template> FlowDecoder::FindTemplate(const ExportHeader& header, uint16_t id,
                                                          bool from_any_port, PacketBatch& batch) {
  const auto [domain, session] = exporters_.Touch(header, batch);
  const auto& templates =
      from_any_port && session.templates.empty() ? domain.newest : session.templates;
  const auto found = templates.find(id);
  return found == templates.end() ? nullptr : found->second;
}

void FlowDecoder::Hold(const ExportHeader& header, Frame set, PacketBatch& batch) {
  ++batch.flows[FlowEvent::kHeldSet];
  waits_.emplace(header.domain, header.port, header.template_id, next_number_);
  held_[next_number_++] = {.header = header,
                           .records = {set.captured().begin(), set.captured().end()}};
  held_bytes_ += kHeldSetOverhead + set.captured().size();
  while (held_bytes_ > options_.memory_bytes / 4) {
    GiveUp(held_.begin()->second, batch);
    Release(held_.begin());
  }
}

FlowDecoder::HeldSets::iterator FlowDecoder::Release(HeldSets::iterator held) {
  const auto& [number, set] = *held;
  waits_.erase({set.header.domain, set.header.port, set.header.template_id, number});
  held_bytes_ -= kHeldSetOverhead + set.records.size();
  return held_.erase(held);
}

}  // namespace hostgraph
