#pragma once

#include <boost/json/object.hpp>

#include "core/model/result.h"
#include "daemon/cli/client/query_arguments.h"

namespace hostgraph::cli {

inline constexpr Argument kEdgePairsArgument =
    OneHost({.name = "edges",
             .spelling = "edges",
             .placeholder = "SRC DST",
             .help = "Each edge's sender and receiver, by address or name",
             .kind = Argument::Kind::kList,
             .required = true});

// Takes that argument out of `values`, and returns the body of a request that lists its edges.
Result<boost::json::object> TakeEdgePairs(ArgumentValues& values);

}  // namespace hostgraph::cli
