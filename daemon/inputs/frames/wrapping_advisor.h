#pragma once

#include <cstdint>
#include <span>

#include "daemon/inputs/frames/frame_decoder.h"

namespace hostgraph {

// Warns when most of a source's packets only wrap the traffic that its user wants to see: a mirror
// through a tunnel, or flow exports.
class WrappingAdvisor {
 public:
  // Looks at a sample of the packets. At the end of a file it judges by what it has.
  void Observe(std::span<const Packet> packets, bool at_end, const DecodeOptions& options);

 private:
  uint64_t batches_ = 0;
  uint64_t packets_ = 0;
  uint64_t tunnelled_ = 0;
  uint64_t exports_ = 0;
};

}  // namespace hostgraph
