#pragma once

#include <string>

#include "core/model/result.h"
#include "daemon/system/temporary_file.h"

namespace hostgraph {

// Of all that a pipe brings. "-" is standard input.
Result<TemporaryFile> CopyOfPipe(const std::string& pipe);

}  // namespace hostgraph
