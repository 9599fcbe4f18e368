// Input: Ethernet frames, each after its time in hours (8 bits) and its length (16 bits). One
// decoder gets them all, so that hellos are joined and DHCP exchanges are matched.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "daemon/inputs/files/block_reader.h"
#include "daemon/inputs/names/field_reader.h"
#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const DecodeOptions options{.names = &ClaimCheck()};
  auto decoder = FrameDecoder::For(link_type::kEthernet, "", options);
  PacketBatch batch;
  for (FieldReader input(AsText({data, size})); input.has_more();) {
    const Time time = kNow + std::chrono::hours(input.U8());
    const std::string_view frame = input.Bytes(input.U16());
    // An allocation of the exact size, so that the sanitizer sees any read past it.
    const std::vector<uint8_t> exact(frame.begin(), frame.end());
    decoder->Add(time, Frame(exact, 0), batch);
  }
  return 0;
}

}  // namespace hostgraph::fuzz
