#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hostgraph {

// Cuts the lines of a table into cells.
class DelimitedLine {
 public:
  // Splits at `delimiter`, and trims and unquotes each cell. A space stands for any run of spaces
  // and tabs. Empty cells at the end are dropped. False if a quote is not closed.
  bool Split(std::string_view line, char delimiter);

  // Valid until the next Split, and as long as the line.
  std::span<const std::string_view> cells() const { return cells_; }

 private:
  // `rest` starts with a quote. Consumes through the closing one.
  bool TakeQuoted(std::string_view& rest);

  std::vector<std::string_view> cells_;
  std::string unquoted_;
};

}  // namespace hostgraph
