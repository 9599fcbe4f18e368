#pragma once

#include <string_view>

#include "daemon/http/message.h"

namespace hostgraph {

// The console's files and the API's description, which are compiled in. `path` is one's route.
HttpResponse FileResponse(std::string_view path);

}  // namespace hostgraph
