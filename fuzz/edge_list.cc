// Input: a byte that picks the options, and the text.

#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return -1;
  ReadLog({data + 1, size - 1}, data[0]);
  return 0;
}

}  // namespace hostgraph::fuzz
