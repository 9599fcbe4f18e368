// Input: a byte that picks the options, and JSON. It is put inside an array, so that no change to
// its start turns it into a table.

#include <vector>

#include "fuzz/harness.h"

namespace hostgraph::fuzz {

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return -1;
  std::vector<uint8_t> text{'[', '['};
  text.insert(text.end(), data + 1, data + size);
  ReadLog(text, data[0]);
  return 0;
}

}  // namespace hostgraph::fuzz
