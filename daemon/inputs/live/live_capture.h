#pragma once

#include <memory>
#include <string>

#include "core/model/result.h"
#include "daemon/inputs/frames/wrapping_advisor.h"
#include "daemon/inputs/live/fanout_group.h"
#include "daemon/inputs/source/source.h"

struct pcap;

namespace hostgraph {

// Reads one network interface through libpcap, and reopens it when it comes back after a loss.
class LiveCapture final : public Source {
 public:
  struct Options {
    std::string interface;
    std::string filter;
    size_t buffer_bytes = 0;
    bool promiscuous = true;
    Duration delivery_delay{};  // How long the kernel may gather packets before it wakes us.
    DecodeOptions decoding{};
    std::shared_ptr<FanoutGroup> group{};  // Of all that share the interface, if several do.
    bool counts_interface_drops = true;    // Only one of a group does.
  };

  LiveCapture(Options options, SourceStatus& status, PacketSink& sink, const StopSignal& stop);

  Result<> Open() override;
  bool can_start_down() const override { return true; }
  void StartDown(const std::string& cause) override;
  Result<> Run() override;
  const char* thread_name() const override { return "capture"; }

 private:
  bool Reopen();
  Result<> Capture();
  Result<int> ReadBatch();
  void CheckHealth();
  TimeRange TakeUncheckedTime();
  void SetOutage(std::string warning);

  Options options_;
  SourceStatus& status_;
  PacketSink& sink_;
  const StopSignal& stop_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  FanoutGroup::Membership membership_;
  Time joined_ = Time::min();  // Earlier packets also went to the group's first socket.
  std::optional<FrameDecoder> decoder_;
  WrappingAdvisor advisor_;
  Time sampled_period_{};
  Duration stamp_unit_{};
  std::string outage_;  // The warning that says why it is down, while it is.
  Time checked_until_;  // Drops and outages before this have been told to the sink.
  PacketBatch batch_;
  uint32_t kernel_drops_ = 0;  // As libpcap last reported them; they wrap.
  uint32_t interface_drops_ = 0;
};

}  // namespace hostgraph
