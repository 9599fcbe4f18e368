#include "daemon/inputs/copies/deduplicator.h"

#include <algorithm>

#include "daemon/inputs/source/vrf_rank.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// The sample is a source's first flows, and then all reports of one conversation in 64.
constexpr uint64_t kFirstFlows = 2000;
constexpr uint64_t kOneFlowIn = 64;

bool HasObserver(const Packet& packet) { return packet.claims.observer != 0; }

bool IsComparableFlow(const Packet& packet) {
  return HasObserver(packet) && packet.time != Packet::kUntimed &&
         packet.signal != Signal::kUnreachable;
}

bool IsInFlowSample(const Packet& flow) {
  return Hasher::Scramble(flow.src.low + flow.dst.low + flow.src_port) % kOneFlowIn == 0;
}

}  // namespace

Deduplicator::Deduplicator(SourceTable& sources, size_t memory_bytes, uint64_t seed)
    : sources_(&sources),
      memory_bytes_(memory_bytes),
      seed_(seed),
      // Live, one interface's packets may be handed in a while after another's.
      packets_({.memory_bytes = memory_bytes / 3,
                .seed = seed,
                .lifetime = 1s,
                .needed = PacketCopies::kBetweenPlaces}),
      echoes_(memory_bytes / 24, seed),
      // Exporters report a long flow as rarely as every 30 minutes.
      flows_({.memory_bytes = memory_bytes / 8 * 5, .seed = seed, .lifetime = 1h, .needed = 1min}) {
}

std::span<const Packet> Deduplicator::Filter(std::span<const Packet> packets, Tally tally) {
  kept_.clear();
  if (sources_->deduplicates()) {
    while (!packets.empty()) {
      const auto is_of_another = [&](const Packet& next) {
        return next.source != packets.front().source;
      };
      const std::span run(packets.begin(), std::ranges::find_if(packets, is_of_another));
      LeaveOutCopies(run, tally);
      packets = packets.subspan(run.size());
    }
    return kept_;
  }
  // Fingerprints come in long runs, so a busy link pays for two looks a batch. One that slips by
  // only keeps its packet from being summed with others before the tracker.
  if (packets.empty() || (!HasObserver(packets.front()) && !HasObserver(packets.back())))
    return packets;
  LookForCopies(packets);
  if (std::ranges::none_of(packets, Fingerprint::IsOn)) return packets;
  kept_.assign(packets.begin(), packets.end());
  for (Packet& packet : kept_) {
    if (Fingerprint::IsOn(packet)) Fingerprint::RemoveFrom(packet);
  }
  return kept_;
}

void Deduplicator::LeaveOutCopies(std::span<const Packet> of_one_source, Tally tally) {
  using enum FlowCopies::Finding;
  Traffic traffic;
  uint64_t copies = 0;
  for (Packet packet : of_one_source) {
    const bool is_later_share = packet.claims.is_later_share;
    FlowCopies::Finding finding = kNew;
    if (Fingerprint::IsOn(packet)) {
      finding = IsCopiedPacket(packet) ? kCopy : kNew;
    } else if (IsComparableFlow(packet)) {
      finding = JudgeFlow(packet);
    }
    if (finding != kNew && !is_later_share) ++copies;
    if (finding == kCopy) continue;
    traffic += packet.traffic;
    kept_.push_back(packet);
  }
  SourceStatus& source = (*sources_)[of_one_source.front().source];
  if (tally != Tally::kNothing)
    source.CountKept(tally == Tally::kAll ? traffic : Traffic(), copies);
  if (packets_.TakeOverflow() || flows_.TakeOverflow()) {
    source.Warn(
        "deduplicate had no room to remember all recent traffic, so some copies may count twice; "
        "raise memory_limit");
  }
}

void Deduplicator::LookForCopies(std::span<const Packet> packets) {
  std::vector<uint16_t> with_copies;
  for (const Packet& original : packets) {
    if (original.source >= suspects_.size()) suspects_.resize(size_t{original.source} + 1);
    Suspect& suspect = suspects_[original.source];
    const bool is_captured = Fingerprint::IsOn(original);
    // Without a client's port, two reports that look alike may well be two connections.
    const bool is_sampled_flow = !is_captured && IsComparableFlow(original) &&
                                 original.src_port != 0 && original.dst_port != 0 &&
                                 (suspect.flows.seen < kFirstFlows || IsInFlowSample(original));
    if (!is_captured && !is_sampled_flow) continue;
    Packet packet = original;
    const bool is_copy =
        is_captured ? IsCopiedPacket(packet) : JudgeFlow(packet) != FlowCopies::Finding::kNew;
    if (original.claims.is_later_share) continue;
    Sample& sample = is_captured ? suspect.packets : suspect.flows;
    ++sample.seen;
    sample.copies += is_copy ? 1 : 0;
    if (is_copy && !suspect.is_warned) with_copies.push_back(original.source);
  }
  for (const uint16_t source : with_copies) WarnIfPlain(source);
}

// Any large capture has a few packets that the network itself has doubled.
void Deduplicator::WarnIfPlain(uint16_t source) {
  Suspect& suspect = suspects_[source];
  const bool by_packets =
      suspect.packets.copies >= 2 && suspect.packets.copies * 5 >= suspect.packets.seen;
  const bool by_flows = suspect.flows.copies > 0 && suspect.flows.copies * 50 >= suspect.flows.seen;
  if (suspect.is_warned || (!by_packets && !by_flows)) return;
  suspect.is_warned = true;
  (*sources_)[source].Warn(
      by_packets ? "many of its packets were captured more than once, and count each time; to "
                   "count them once, set deduplicate=true"
                 : "some of its flows are reported by more than one exporter, interface or end, "
                   "and count each time; to count them once, set deduplicate=true");
}

bool Deduplicator::IsCopiedPacket(Packet& packet) {
  const Fingerprint print = Fingerprint::RemoveFrom(packet);
  if (packet.time == Packet::kUntimed) return false;
  const uint32_t shape = (LowHalf(packet.traffic.bytes) << 8) | static_cast<uint8_t>(packet.signal);
  const uint32_t most_echoes = echoes_.MostOf(packet, print);
  const PacketCopies::Finding finding =
      packets_.Update(packet, Join(print.content, shape), [&](PacketCopies& copies) {
        return copies.Add(packet.time, packet.source, print, most_echoes);
      });
  echoes_.Learn(packet, print, finding.echoes);
  return finding.is_copy;
}

FlowCopies::Finding Deduplicator::JudgeFlow(Packet& report) {
  // Without ports, one host's pings and its answers to the other's are two flows.
  const uint32_t is_reply = report.signal == Signal::kEchoReply ? 1 : 0;
  return flows_.Update(report, Join(VrfRankOf(report), is_reply),
                       [&](FlowCopies& copies) { return copies.Add(report); });
}

}  // namespace hostgraph
