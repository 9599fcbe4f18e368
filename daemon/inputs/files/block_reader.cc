#include "daemon/inputs/files/block_reader.h"

#include <cstring>

namespace hostgraph {

bool BlockReader::Refill(size_t bytes) {
  end_ -= begin_;
  std::memmove(buffer_.data(), buffer_.data() + std::exchange(begin_, 0), end_);
  if (buffer_.size() < bytes)
    buffer_.resize(std::max(bytes, std::min(2 * buffer_.size(), bytes + 65536)));
  while (end_ < bytes && !ended_) {
    const auto count = stream_->Read(std::span(buffer_).subspan(end_));
    if (!count) error_ = count.error();
    end_ += count.value_or(0);
    ended_ = count.value_or(0) == 0;
  }
  return end_ >= bytes;
}

}  // namespace hostgraph
