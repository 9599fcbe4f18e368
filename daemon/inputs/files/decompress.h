#pragma once

#include <memory>
#include <span>

#include "daemon/inputs/files/block_reader.h"

namespace hostgraph {

// gzip, zstd, xz, bzip2 or lz4, by the first bytes.
bool LooksCompressed(std::span<const uint8_t> start);

// Takes streams that follow each other as one. All that comes before a cut or damage is delivered
// before the error is. A stream whose window needs over `memory_bytes` is an error.
std::unique_ptr<ByteStream> Decompress(BlockReader input, size_t memory_bytes);

}  // namespace hostgraph
