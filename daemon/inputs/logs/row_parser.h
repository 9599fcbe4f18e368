#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "daemon/inputs/files/packet_reader.h"
#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/logs/layout.h"

namespace hostgraph {

// Reads the rows of an edge list.
class RowParser {
 public:
  RowParser(Layout layout, const ReadOptions& options)
      : layout_(std::move(layout)), options_(options) {}

  // Nothing for a line that is not meant as a row: a comment, a header, or one that is empty.
  Result<std::optional<Flow>> Parse(const Line& line);

 private:
  bool IsDecoration(const Line& line);
  Result<Flow> ReadCells(uint64_t line_number);
  Result<> ReadTime(Flow& flow);
  Result<> ReadService(Flow& flow);
  Result<> ReadCounters(Flow& flow);
  void ReadClaims(Flow& flow) const;

  // Empty for a cell that is missing or unset.
  std::string_view Cell(Column column) const;
  Result<uint64_t> Count(Column column, uint64_t otherwise) const;
  void WarnOnce(const std::string& text);

  Layout layout_;
  const ReadOptions& options_;
  std::vector<std::string> cells_;
  int summary_lines_ = 0;
  std::set<std::string> warned_;
};

}  // namespace hostgraph
