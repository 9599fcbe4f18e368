#pragma once

#include <boost/json/object.hpp>

#include "daemon/events/event.h"

namespace hostgraph {

// An event as users get it.
boost::json::object EventJson(const Event& event);

// Each host under its role.
boost::json::object HostsByRole(const Event& event);

}  // namespace hostgraph
