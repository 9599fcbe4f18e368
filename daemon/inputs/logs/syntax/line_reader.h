#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/inputs/files/block_reader.h"

namespace hostgraph {

struct Line {
  uint64_t number = 0;
  std::string text;  // Without its end. Empty if it was too long.
  bool too_long = false;
};

// Cuts text at LF, CRLF or CR, except inside a quoted cell that closes within a few lines.
class LineReader {
 public:
  static constexpr size_t kMaxLineBytes = size_t{64} << 10;
  // In a compressed file, a line that has not ended by then is the last, as it may be endless.
  static constexpr size_t kMaxSkippedBytes = size_t{16} << 20;

  explicit LineReader(BlockReader input) : input_(std::move(input)) {}

  // False at the end.
  bool Next(Line& line);

  // Why the text ended early, if it did.
  const std::string& error() const { return error_.empty() ? input_.error() : error_; }

  // Zero, unless the file is compressed.
  uint64_t unpacked_bytes() const { return input_.IsUnpacked() ? input_.offset() : 0; }

 private:
  // The end of the physical line that `from` is in. Nothing, if that is beyond the limit.
  std::optional<size_t> FindEnd(size_t from);
  void SkipLongLine(uint64_t number);
  size_t AfterEnd(size_t end);
  std::string_view Text() const { return AsText(input_.available()); }

  BlockReader input_;
  uint64_t next_number_ = 1;
  std::string error_;
};

}  // namespace hostgraph
