#pragma once

#include "core/model/networks.h"
#include "daemon/http/message.h"
#include "exporters/report.h"

namespace hostgraph {

HttpResponse StatusResponse(const Report& report);

// 200 once every file is read, or while every interface is captured.
HttpResponse NetworksResponse(std::span<const Network> networks);
HttpResponse ReadinessResponse(const Report& report);

}  // namespace hostgraph
