#pragma once

#include "daemon/inputs/files/block_reader.h"

namespace hostgraph {

// The text as UTF-8, without a byte-order mark. UTF-16 is also told without one. Fails for what is
// not text.
Result<BlockReader> AsUtf8(BlockReader input, size_t block_bytes);

}  // namespace hostgraph
