#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "daemon/extract/captured_frame.h"
#include "daemon/extract/frame_spool.h"

namespace hostgraph {

// Turns frames into the bytes of a capture file. That is a pcap file wherever one can hold them
// exactly, and else pcapng. libpcap writes only the first, and only the link types that it knows.
class CaptureEncoder {
 public:
  explicit CaptureEncoder(bool wants_pcapng) : is_pcapng_(wants_pcapng) {}

  // Each frame comes here before the header is asked for.
  void Expect(const FrameSpool::Entry& entry);

  std::string Header() const;
  std::string Record(const CapturedFrame& captured) const;

  bool is_pcapng() const { return is_pcapng_; }

 private:
  std::string PcapngHeader() const;

  bool is_pcapng_;
  bool has_nanoseconds_ = false;
  uint32_t snap_length_ = 262'144;    // What tcpdump states.
  std::vector<uint32_t> link_types_;  // In pcapng, each has an interface of its own.
};

}  // namespace hostgraph
