#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"
#include "daemon/inputs/logs/syntax/cells.h"

namespace hostgraph {

// What the columns of an edge list stand for.
struct EdgeListColumns {
  static EdgeListColumns Of(std::span<const std::string> header);

  bool Has(CellName name) const { return std::ranges::count(names, name) > 0; }

  // For each column its first name in docs/logs.md, or the empty one if it is of no use.
  std::vector<CellName> names;
  size_t used = 0;
  std::string repeated{};  // A column that the header has twice.
};

}  // namespace hostgraph
