#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"
#include "daemon/inputs/logs/formats/format.h"
#include "daemon/inputs/logs/syntax/line_reader.h"

namespace hostgraph {

// How the rows of a table are to be read.
struct Layout {
  // From the header among a file's first lines. Nothing if there is none.
  static std::optional<Result<Layout>> OfHeaderIn(std::span<const Line> sample);
  static std::optional<Result<Layout>> OfHeader(const Line& line);

  // From the names that the settings give.
  static Result<Layout> OfColumns(std::span<const std::string> columns,
                                  std::span<const Line> sample);

  // With the columns src, dst, time and bytes.
  static Layout Headerless(std::span<const Line> sample);

  // Without a header, each row may have a delimiter of its own.
  char DelimiterOf(std::string_view line) const;

  // Nothing if one column, "message", holds the lines of some other log.
  std::optional<Format> format = EdgeListFormat();
  char delimiter = ' ';
  std::vector<CellName> names{"src", "dst", "time", "bytes"};
  std::vector<std::string> header{};  // Empty without one.
  bool allows_more_cells = false;     // Than it has names.
  uint64_t first_row = 0;             // The lines before it are a title and the header.
  std::string doubt{};                // For a warning, where the layout had to be guessed.
};

bool IsComment(std::string_view line);

// Zeek and Windows Firewall write one whenever they begin a file, so joined files have several.
bool IsFieldsComment(std::string_view line);

// Whether the line starts with two addresses.
bool StartsWithAddresses(std::string_view line);

}  // namespace hostgraph
