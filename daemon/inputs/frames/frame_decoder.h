#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
#include "daemon/inputs/frames/common_frame.h"
#include "daemon/inputs/frames/link.h"
#include "daemon/inputs/frames/packet_filter.h"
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

// How a source's frames are to be understood.
struct DecodeOptions {
  bool decapsulate = false;
  Settings::Tunnels tunnels{};
  std::vector<uint16_t> flow_ports{};  // Datagrams to these count by the flows that they export.
  std::shared_ptr<ExportDecoder> flows{};  // Shared, because a template may be in an earlier file.
  WarningSink warn = IgnoreWarning;
};

// Turns the frames of one link into packets.
class FrameDecoder {
 public:
  // `options` outlives it. Live, the kernel filters, and `filter` is empty.
  static Result<FrameDecoder> For(uint32_t link_type, const std::string& filter,
                                  const DecodeOptions& options);

  [[gnu::always_inline]] void Add(Time time, Frame frame, PacketBatch& batch) {
    if (is_plain_ethernet_) [[likely]] {
      Packet& packet = batch.packets.emplace_back();
      if (DecodeCommonFrame(frame, packet)) [[likely]] {
        packet.time = time;
        packet.source = batch.source;
        ++batch.frames;
        return;
      }
      batch.packets.pop_back();
    }
    AddOther(time, frame, batch);
  }

 private:
  FrameDecoder(LinkDecoder decode, const DecodeOptions& options)
      : decode_(decode), options_(&options) {}

  void AddOther(Time time, Frame frame, PacketBatch& batch);
  bool IsFlowExport(const Packet& packet) const;

  LinkDecoder decode_;
  const DecodeOptions* options_;
  std::optional<PacketFilter> filter_;
  bool is_plain_ethernet_ = false;  // Nothing to do but decode it.
};

}  // namespace hostgraph
