#include "daemon/cli/client/edge_pairs.h"

#include <boost/json/array.hpp>
#include <boost/json/value.hpp>
#include <string>
#include <utility>
#include <vector>

#include "core/model/text.h"

namespace hostgraph::cli {

Result<boost::json::object> TakeEdgePairs(ArgumentValues& values) {
  const std::vector<std::string> hosts = values.TakeAll(kEdgePairsArgument.name);
  if (hosts.size() % 2 != 0)
    return Fail("{} has no receiver; give each edge as SRC DST", Quoted(hosts.back()));
  boost::json::array edges;
  for (size_t first = 0; first < hosts.size(); first += 2)
    edges.emplace_back(boost::json::array{hosts[first], hosts[first + 1]});
  return boost::json::object{{"edges", std::move(edges)}};
}

}  // namespace hostgraph::cli
