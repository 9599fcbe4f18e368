#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
#include "core/names/name_sink.h"
#include "daemon/inputs/frames/common_frame.h"
#include "daemon/inputs/frames/link.h"
#include "daemon/inputs/frames/packet_filter.h"
#include "daemon/inputs/names/name_learner.h"
#include "daemon/inputs/source/packet_batch.h"

namespace hostgraph {

// Decodes the flow exports that are found inside captured frames.
class ExportDecoder {
 public:
  ExportDecoder() = default;
  ExportDecoder(const ExportDecoder&) = delete;
  ExportDecoder& operator=(const ExportDecoder&) = delete;
  virtual ~ExportDecoder() = default;

  virtual void Decode(const Endpoint& exporter, Time received, Frame datagram,
                      PacketBatch& batch) = 0;

  // Decodes or gives up the data that has waited long enough for its template, and counts the
  // exports that are overdue as lost. With Time::max(), all of them.
  virtual void ReleaseHeldData(Time now, PacketBatch& batch) = 0;
};

using WarningSink = std::function<void(const std::string&)>;

inline void IgnoreWarning(const std::string& /*text*/) {}

// Which frames get a fingerprint, by which the intake finds their copies.
enum class Fingerprints : uint8_t { kNone, kSample, kAll };

inline Fingerprints FingerprintsFor(const Settings& settings) {
  return settings.deduplicate ? Fingerprints::kAll : Fingerprints::kSample;
}

// How a source's frames are to be understood.
struct DecodeOptions {
  bool decapsulate = false;
  Settings::Tunnels tunnels{};
  Fingerprints fingerprints = Fingerprints::kNone;
  std::vector<uint16_t> flow_ports{};  // Datagrams to these count by the flows that they export.
  std::shared_ptr<ExportDecoder> flows{};  // Shared, because a template may be in an earlier file.
  WarningSink warn = IgnoreWarning;
  NameSink* names = nullptr;  // Null if nothing is to be learned.
  // If set, it gets each frame that passes the filter, and nothing is decoded.
  std::function<void(Time, uint32_t link_type, Frame)> take_frame{};
  // For decoders of which one may get a request, and another its answer.
  std::shared_ptr<DhcpExchanges> dhcp{};
};

// Turns the frames of one link into packets.
class FrameDecoder {
 public:
  // `options` outlives it. Live, the kernel filters, and `filter` is empty.
  static Result<FrameDecoder> For(uint32_t link_type, const std::string& filter,
                                  const DecodeOptions& options);

  // Which of its source's interfaces the next frames are from.
  void SetInterface(uint32_t number) { interface_ = number; }

  // The next frames are a sample, as the first ones are.
  void RestartSample();

  [[gnu::always_inline]] void Add(Time time, Frame frame, PacketBatch& batch) {
    if (takes_shortcut_) [[likely]] {
      Packet& packet = batch.packets.emplace_back();
      if (DecodeCommonFrame(frame, packet)) [[likely]] {
        packet.time = time;
        packet.source = batch.source;
        ++batch.frames;
        if (HasSegmentBeyond(frame, NameLearner::kHeaderBytes) && learner_)
          LearnFromCommonFrame(packet, frame);
        return;
      }
      batch.packets.pop_back();
    }
    AddOther(time, frame, batch);
  }

 private:
  FrameDecoder(uint32_t link_type, const DecodeOptions& options)
      : link_type_(link_type), decode_(FindLinkDecoder(link_type)), options_(&options) {}

  [[gnu::always_inline]] void LearnFromSegment(const Packet& packet, Frame segment) {
    if (segment.Has(NameLearner::kHeaderBytes + 1))
      learner_->AddSegment(packet, segment.captured());
  }

  // Not inlined, so that the loop over frames stays small.
  void LearnFromCommonFrame(const Packet& packet, Frame frame);
  void AddOther(Time time, Frame frame, PacketBatch& batch);
  void AddDecoded(Time time, Frame frame, const Decoding& decoding, Skipped reason,
                  PacketBatch& batch);
  void Learn(Time time, const Decoding& decoding, Skipped reason);
  void AddFingerprint(const Decoding& decoding, Frame frame);
  bool IsFlowExport(const Packet& packet) const;

  uint32_t link_type_;
  uint32_t interface_ = 0;
  uint64_t fingerprints_left_ = 0;
  LinkDecoder decode_;
  const DecodeOptions* options_;
  std::optional<PacketFilter> filter_;
  std::unique_ptr<NameLearner> learner_;  // Null if nothing is to be learned.
  bool is_plain_ethernet_ = false;        // Nothing to do but decode it.
  bool takes_shortcut_ = false;           // And no fingerprint is wanted.
};

}  // namespace hostgraph
