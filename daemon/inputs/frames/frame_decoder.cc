#include "daemon/inputs/frames/frame_decoder.h"

#include <algorithm>

#include "daemon/inputs/frames/fingerprint.h"
#include "daemon/inputs/frames/tunnel.h"
#include "daemon/inputs/frames/wifi.h"

namespace hostgraph {
namespace {

constexpr uint64_t kSampledFrames = 1000;

void Finish(Skipped reason, Time time, PacketBatch& batch) {
  ++batch.frames;
  if (reason) {
    batch.packets.pop_back();
    ++batch.skipped[*reason];
  } else {
    batch.packets.back().time = time;
    batch.packets.back().source = batch.source;
  }
}

}  // namespace

Result<FrameDecoder> FrameDecoder::For(uint32_t link_type, const std::string& filter,
                                       const DecodeOptions& options) {
  FrameDecoder decoder(link_type, options);
  if (decoder.decode_ == nullptr) {
    options.warn(fmt::format("cannot decode link type {}; its frames are skipped",
                             DescribeLinkType(link_type)));
    return decoder;
  }
  if (!filter.empty()) {
    auto compiled = PacketFilter::Compile(filter, link_type);
    if (!compiled) return tl::unexpected(compiled.error());
    decoder.filter_ = *std::move(compiled);
  }
  if (options.names != nullptr)
    decoder.learner_ = std::make_unique<NameLearner>(*options.names, options.dhcp);
  decoder.is_plain_ethernet_ = link_type == link_type::kEthernet && filter.empty() &&
                               !options.decapsulate && options.flow_ports.empty() &&
                               !options.take_frame;
  decoder.RestartSample();
  return decoder;
}

void FrameDecoder::RestartSample() {
  if (options_->fingerprints == Fingerprints::kSample) fingerprints_left_ = kSampledFrames;
  if (options_->fingerprints == Fingerprints::kAll) fingerprints_left_ = UINT64_MAX;
  takes_shortcut_ = is_plain_ethernet_ && fingerprints_left_ == 0;
}

void FrameDecoder::AddOther(Time time, Frame frame, PacketBatch& batch) {
  if (decode_ == nullptr || (filter_ && !filter_->Matches(frame))) {
    batch.SkipFrame(decode_ == nullptr ? Skip::kUnknownLink : Skip::kFiltered);
    return;
  }
  if (options_->take_frame) {
    ++batch.frames;
    options_->take_frame(time, link_type_, frame);
    return;
  }
  for (LinkDecoder decode = decode_;; decode = DecodeWifiSubframe) {
    Decoding decoding{.packet = batch.packets.emplace_back()};
    const Skipped reason = decode(frame, decoding);
    if (!reason && options_->decapsulate) Decapsulate(decoding, options_->tunnels);
    if (!reason && IsFlowExport(decoding.packet)) {
      const Endpoint exporter{.address = decoding.packet.src, .port = decoding.packet.src_port};
      batch.packets.pop_back();
      options_->flows->Decode(exporter, time, decoding.payload.DropOrEmpty(8), batch);
    } else {
      AddDecoded(time, frame, decoding, reason, batch);
    }
    frame = decoding.more_subframes;
    if (!frame.Has(1)) return;
  }
}

void FrameDecoder::AddDecoded(Time time, Frame frame, const Decoding& decoding, Skipped reason,
                              PacketBatch& batch) {
  if (learner_) Learn(time, decoding, reason);
  Finish(reason, time, batch);
  if (reason) return;
  const auto quoted = UndeliverableOf(decoding);
  if (fingerprints_left_ > 0) AddFingerprint(decoding, frame);
  if (quoted) batch.packets.push_back(*quoted);
}

void FrameDecoder::LearnFromCommonFrame(const Packet& packet, Frame frame) {
  LearnFromSegment(packet, SegmentOfCommonFrame(frame, packet));
}

void FrameDecoder::Learn(Time time, const Decoding& decoding, Skipped reason) {
  constexpr uint8_t kUnroutedHopLimit = 255;
  if (decoding.arp.Has(1)) learner_->AddArp(time, decoding.arp.captured());
  if (reason) return;
  Packet& packet = decoding.packet;
  packet.time = time;
  if (packet.protocol == protocol::kTcp || packet.protocol == protocol::kUdp) {
    LearnFromSegment(packet, decoding.payload);
  } else if (packet.protocol == protocol::kIcmpV6 && decoding.ip.U8(0) >> 4 == 6 &&
             decoding.ip.U8(7) == kUnroutedHopLimit) {
    learner_->AddIcmpV6(packet, decoding.payload.captured());
  }
}

void FrameDecoder::AddFingerprint(const Decoding& decoding, Frame frame) {
  Fingerprint::Take(decoding, frame, link_type_, interface_).PutOn(decoding.packet);
  if (--fingerprints_left_ == 0) takes_shortcut_ = is_plain_ethernet_;
}

bool FrameDecoder::IsFlowExport(const Packet& packet) const {
  return packet.protocol == protocol::kUdp && packet.has_ports() &&
         std::ranges::count(options_->flow_ports, packet.dst_port) > 0;
}

}  // namespace hostgraph
