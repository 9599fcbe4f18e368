#include "daemon/extract/pipe_copy.h"

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "core/model/text.h"
#include "daemon/inputs/files/byte_stream.h"

namespace hostgraph {

Result<TemporaryFile> CopyOfPipe(const std::string& pipe) {
  constexpr size_t kBlockBytes = size_t{256} << 10;
  const StopSignal never;
  std::atomic<uint64_t> read_bytes = 0;
  const auto stream = OpenFile(pipe, never, read_bytes);
  if (!stream) return Fail("cannot read {}: {}", Printable(pipe), stream.error());
  auto copy = TemporaryFile::Create();
  std::vector<uint8_t> block(kBlockBytes);
  while (copy) {
    const auto count = (*stream)->Read(block);
    if (!count) return Fail("cannot read {}: {}", Printable(pipe), count.error());
    const auto kept = *count == 0 ? copy->Flush() : copy->Append(std::span(block).first(*count));
    if (!kept) return tl::unexpected(kept.error());
    if (*count == 0) break;
  }
  return copy;
}

}  // namespace hostgraph
