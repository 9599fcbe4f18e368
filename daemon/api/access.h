#pragma once

#include <optional>

#include "config/settings.h"
#include "daemon/api/route_table.h"
#include "daemon/http/message.h"

namespace hostgraph {

// The refusal for a request that may not use a route with this `access`.
std::optional<HttpResponse> CheckAccess(const HttpRequest& request, Access access,
                                        const Settings::Http& settings);

}  // namespace hostgraph
