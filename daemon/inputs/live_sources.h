#pragma once

#include "daemon/inputs/source/source.h"

namespace hostgraph {

// All that the settings ask for, not yet opened.
Sources MakeLiveSources(const SourceSetup& setup);

}  // namespace hostgraph
