#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/model/result.h"
#include "daemon/system/stop_signal.h"

namespace hostgraph {

// Bytes that can be read once, from the front.
class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  // Waits for at least one byte. Zero means the end.
  virtual Result<size_t> Read(std::span<uint8_t> buffer) = 0;

  // Whether the program is stopping. A stream that can make much of little input asks its own.
  virtual bool IsStopped() const { return false; }

  // Whether it comes out of compressed data, so that a small file can make it all but endless.
  virtual bool IsUnpacked() const { return false; }
};

// Whether the path can be opened and read more than once, unlike a pipe.
bool IsRereadable(const std::string& path);

// "-" is standard input. The file seems to end when `stop` is raised. What is read is added
// to `read_bytes`.
Result<std::unique_ptr<ByteStream>> OpenFile(const std::string& path, const StopSignal& stop,
                                             std::atomic<uint64_t>& read_bytes);

}  // namespace hostgraph
