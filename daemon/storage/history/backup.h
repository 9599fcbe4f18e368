#pragma once

#include <string>

#include "core/model/result.h"

namespace hostgraph {

// Copies the history in `source`, as it was at one moment, to the new or empty folder `target`, and
// checks the copy. A daemon may be writing to the source meanwhile.
Result<> BackUpHistory(const std::string& source, const std::string& target);

}  // namespace hostgraph
