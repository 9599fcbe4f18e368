// Input: datagrams, each after its sender (8 bits: two for the address, six for the port), a pause
// (8 bits, squared for tenths of a second) and its length (16 bits).

#include "daemon/inputs/flows/flow_decoder.h"
#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // So little memory that a short input fills every table.
  FlowDecoder decoder({.decapsulate = true, .memory_bytes = KiB(32)}, /*seed=*/0);
  PacketCheck check;
  PacketBatch batch;
  Time now = kNow;
  for (Frame rest({data, size}, 0); rest.Has(4); rest = rest.Drop(4).DropOrEmpty(rest.U16(2))) {
    const Endpoint exporter{.address = Address::V4(rest.U8(0) >> 6),
                            .port = static_cast<uint16_t>(rest.U8(0) & 0x3f)};
    now += std::chrono::milliseconds(100) * rest.U8(1) * rest.U8(1);
    // A copy, so that a read past its end, or after this call, is caught.
    const auto bytes = rest.Drop(4).Limit(rest.U16(2)).captured();
    const std::vector<uint8_t> datagram(bytes.begin(), bytes.end());
    decoder.Decode(exporter, now, Frame(datagram, 0), batch);
    check.Take(batch);
  }
  decoder.ReleaseHeldData(Time::max(), batch);
  check.Take(batch);
  check.Finish();
  return 0;
}

}  // namespace hostgraph::fuzz
