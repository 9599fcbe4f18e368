#pragma once

#include <pcap/pcap.h>

#include <cstdint>
#include <vector>

#include "core/model/result.h"

namespace hostgraph {

// How much of a frame the kernel hands over.
struct SnapLengths {
  uint32_t usual = 0;  // At least 256.
  uint32_t with_names = 0;
};

// A BPF program that passes the frames that `filter` passes, and cuts each to its snap length.
// `link_type` is libpcap's number. On a rare kind of link, all frames get the usual length.
Result<std::vector<bpf_insn>> WithSnapLengths(const bpf_program& filter, int link_type,
                                              SnapLengths lengths);

}  // namespace hostgraph
