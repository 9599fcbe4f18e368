#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/model/result.h"
#include "daemon/inputs/frames/frame.h"

struct bpf_program;
struct pcap;

namespace hostgraph {

// A BPF expression, compiled by libpcap.
class PacketFilter {
 public:
  // For frames of one link type, as tcpdump applies it to a file.
  static Result<PacketFilter> Compile(const std::string& expression, uint32_t link_type);

  // For an open interface.
  static Result<PacketFilter> Compile(const std::string& expression, pcap* handle);

  // Whether the expression makes sense for any common link type.
  static Result<> Check(const std::string& expression);

  bool Matches(Frame frame) const;
  bpf_program* program() const { return program_.get(); }

 private:
  static Result<PacketFilter> Compile(const std::string& expression, pcap* handle,
                                      uint32_t netmask);

  std::shared_ptr<bpf_program> program_;
  // For BSD loopback, whose header is in the byte order of the machine that captured.
  std::shared_ptr<bpf_program> big_endian_program_;
};

// "802.11 (105)", or the number alone.
std::string DescribeLinkType(uint32_t link_type);

}  // namespace hostgraph
