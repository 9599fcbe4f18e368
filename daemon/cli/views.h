#pragma once

#include <boost/json/value.hpp>
#include <string>

#include "daemon/cli/text_table.h"

// How each command shows its answer. They throw if it is not hostgraph's.
namespace hostgraph {

struct View {
  std::string summary{};  // Lines above the table.
  TextTable table{};
  std::string if_empty = "No traffic matches.\n";
};

View ViewHosts(const boost::json::value& answer);
View ViewEdges(const boost::json::value& answer);
View ViewHost(const boost::json::value& answer);
View ViewPeers(const boost::json::value& answer);
View ViewEdge(const boost::json::value& answer);
View ViewPath(const boost::json::value& answer);
View ViewReachable(const boost::json::value& answer);
View ViewMatches(const boost::json::value& answer);
View ViewEvents(const boost::json::value& answer);
View ViewStatus(const boost::json::value& answer);

}  // namespace hostgraph
