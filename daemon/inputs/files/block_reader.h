#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/inputs/files/byte_stream.h"

namespace hostgraph {

inline std::string_view AsText(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Reads a stream in large blocks, so that records can be parsed where they lie.
class BlockReader {
 public:
  BlockReader(std::unique_ptr<ByteStream> stream, size_t block_bytes)
      : stream_(std::move(stream)), buffer_(block_bytes) {}

  // What has been read and not consumed. Valid until the next Fill.
  std::span<const uint8_t> available() const {
    return std::span(buffer_).subspan(begin_, end_ - begin_);
  }

  // Reads until `bytes` are available. False if the stream ends or fails first. The buffer grows to
  // `bytes`, so the caller checks any length from the input against its limit.
  bool Fill(size_t bytes) { return end_ - begin_ >= bytes || Refill(bytes); }

  void Consume(size_t bytes) {
    begin_ += bytes;
    offset_ += bytes;
  }

  // Consumes `bytes`, or all that is left, without holding them at once.
  void Skip(size_t bytes) {
    while (bytes > 0 && Fill(1)) {
      const size_t part = std::min(bytes, end_ - begin_);
      Consume(part);
      bytes -= part;
    }
  }

  // Of the first available byte, in the stream.
  uint64_t offset() const { return offset_; }

  // Empty, unless the stream failed.
  const std::string& error() const { return error_; }

  bool IsStopped() const { return stream_->IsStopped(); }
  bool IsUnpacked() const { return stream_->IsUnpacked(); }

 private:
  bool Refill(size_t bytes);

  std::unique_ptr<ByteStream> stream_;
  std::vector<uint8_t> buffer_;
  size_t begin_ = 0;
  size_t end_ = 0;
  uint64_t offset_ = 0;
  bool ended_ = false;
  std::string error_;
};

}  // namespace hostgraph
