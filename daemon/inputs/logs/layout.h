#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/result.h"
#include "daemon/inputs/logs/line_reader.h"

namespace hostgraph {

enum class Column : uint8_t {
  kSrc,
  kDst,
  kTime,
  kBytes,
  kPackets,
  kProtocol,
  kSrcPort,
  kDstPort,
  kReplyBytes,
  kReplyPackets,
  kZeekState,
  kZeekHistory,
  kDate,  // Where kTime has only the time of day.
};

// How the rows of an edge list are to be read.
struct Layout {
  // `sample` is the file's first lines.
  static Result<Layout> Detect(std::span<const Line> sample);

  std::optional<size_t> IndexOf(Column column) const {
    return columns[static_cast<size_t>(column)];
  }

  // Without a header, each row may have a delimiter of its own.
  char DelimiterOf(std::string_view line) const;

  char delimiter = ' ';
  std::array<std::optional<size_t>, static_cast<size_t>(Column::kDate) + 1> columns{0, 1, 2, 3};
  std::vector<std::string> header;  // Empty without one.
  uint64_t first_row = 0;           // The lines before it are a title and the header.
  bool is_zeek = false;             // Its source is the client, and its ICMP type is a source port.
  std::string doubt;                // For a warning, where the layout had to be guessed.
};

bool IsComment(std::string_view line);

}  // namespace hostgraph
