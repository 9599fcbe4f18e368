// Input: a byte that picks the options, and the text.

#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return -1;
  const uint8_t choice = data[0];
  // With the smaller limit, a few rows make the sorter spill.
  ReadOptions options{.block_bytes = size_t{16} << (2 * (choice & 3)),
                      .scratch_bytes = MiB(8),
                      .sort_bytes = (choice & 0x0c) == 0x0c ? 512 : MiB(1)};
  if ((choice & 0x10) != 0)
    options.edge_list.utc_offset = std::chrono::hours((choice & 0x40) != 0 ? -12 : 14);
  ReadFile({data + 1, size - 1}, (choice & 0x20) != 0 ? 3 : SIZE_MAX, options);
  return 0;
}

}  // namespace hostgraph::fuzz
