#pragma once

#include <boost/json/array.hpp>

#include "daemon/cli/client/formatted_answer.h"

namespace hostgraph::cli {

// For the hops of a path.
inline Columns PathColumns() { return {TextColumn("time"), TextColumn("src"), TextColumn("dst")}; }

// For the hosts that a search reached. Only an ordered search says when it reached them.
inline Columns ReachableHostColumns(const boost::json::array& hosts) {
  Columns columns{CountColumn("hops"), TextColumn("host")};
  if (!hosts.empty() && hosts[0].as_object().contains("time")) {
    columns.push_back(TextColumn("time"));
  }
  return columns;
}

}  // namespace hostgraph::cli
