// Input: the link type (16 bits), the length on the wire (32 bits), and the frame.

#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const Frame input({data, size}, 0);
  if (!input.Has(6)) return -1;
  const DecodeOptions options{.decapsulate = true, .names = &ClaimCheck()};
  PacketBatch batch;
  FrameDecoder::For(input.U16(0), "", options)
      ->Add(kNow, Frame(input.Drop(6).captured(), input.U32(2)), batch);
  PacketCheck check;
  check.Take(batch);
  check.Finish();
  return 0;
}

}  // namespace hostgraph::fuzz
