#pragma once

#include <memory>
#include <string>

#include "core/model/result.h"
#include "daemon/sources/fanout_group.h"
#include "daemon/sources/intake.h"
#include "daemon/sources/source_table.h"
#include "daemon/sources/wrapping_advisor.h"
#include "daemon/system/stop_signal.h"

struct pcap;

namespace hostgraph {

// Reads one network interface through libpcap, and reopens it when it comes back after a loss.
class LiveCapture {
 public:
  struct Options {
    std::string interface;
    std::string filter;
    size_t buffer_bytes = 0;
    bool promiscuous = true;
    Duration delivery_delay{};  // How long the kernel may gather packets before it wakes us.
    DecodeOptions decoding{};
    std::shared_ptr<FanoutGroup> group{};  // Of all that share the interface, if several do.
    bool counts_interface_drops = true;    // One of a group does.
  };

  LiveCapture(Options options, Source& source, Intake& intake);

  // The first time, a failure is fatal.
  Result<> Open();

  // Returns once `stop` is raised and the kernel's buffer is drained.
  void Run(const StopSignal& stop);

 private:
  Result<> Capture(const StopSignal& stop);
  Result<int> ReadBatch();
  void CheckHealth();
  void SetOutage(std::string warning);

  Options options_;
  Source& source_;
  Intake& intake_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  FanoutGroup::Membership membership_;
  Time joined_ = Time::min();  // Until then, the group's founder got the same packets.
  std::optional<FrameDecoder> decoder_;
  WrappingAdvisor advisor_;
  Duration stamp_unit_{};
  std::string outage_;  // The warning that says why it is down, while it is.
  PacketBatch batch_;
  uint32_t kernel_drops_ = 0;  // As libpcap last reported them; they wrap.
  uint32_t interface_drops_ = 0;
};

}  // namespace hostgraph
