#pragma once

#include <boost/json/value.hpp>
#include <string_view>

#include "core/model/result.h"

namespace hostgraph {

// Turns "?a -tcp/22-> ?b -> ?c; ?a -10MB-> ?d" into the list of edges that it stands for.
Result<boost::json::array> ExpandPatternLine(std::string_view line);

}  // namespace hostgraph
