#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/settings.h"
#include "daemon/decode/common_frame.h"
#include "daemon/decode/link.h"
#include "daemon/sources/packet_batch.h"
#include "daemon/sources/packet_filter.h"

namespace hostgraph {

class FlowDecoder;

using WarningSink = std::function<void(const std::string&)>;

inline void IgnoreWarning(const std::string& /*text*/) {}

// How a source's frames are to be understood.
struct DecodeOptions {
  bool decapsulate = false;
  Settings::Tunnels tunnels{};
  std::vector<uint16_t> flow_ports{};    // Datagrams to these count by the flows that they export.
  std::shared_ptr<FlowDecoder> flows{};  // Shared, because a template may be in an earlier file.
  WarningSink warn = IgnoreWarning;
};

// Turns the frames of one link into packets.
class FrameDecoder {
 public:
  // `options` outlives it. Live, the kernel filters, and `filter` is empty.
  static Result<FrameDecoder> For(uint32_t link_type, const std::string& filter,
                                  const DecodeOptions& options);

  void Add(Time time, Frame frame, PacketBatch& batch) {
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
