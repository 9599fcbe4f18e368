#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace hostgraph::cli {

// A column whose cells are ready to print.
struct FilledColumn {
  struct Cell {
    std::string text;
    std::string name{};  // Stands in brackets after the text.
  };

  std::string heading;
  bool aligns_right = false;
  bool has_times = false;
  bool is_prose = false;
  int spare_rank = 0;
  std::vector<Cell> cells{};
};

// Aligns the columns. While they are wider than `width`, it takes the date out of one day's times,
// leaves out spare columns, and shortens names and prose. Addresses and numbers are never cut.
std::string LayOut(std::vector<FilledColumn> columns, size_t width, bool bold_headings);

}  // namespace hostgraph::cli
