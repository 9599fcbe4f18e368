#pragma once

#include <cstdint>

#include "core/query/conversations.h"

namespace hostgraph {

struct ServiceUse {
  Service service{0};
  Activity traffic{};  // Of both directions.
  uint64_t clients = 0;
  uint64_t servers = 0;
};

// Most bytes first; equals by service.
Listing<ServiceUse> ListServices(GraphView& view, const Filter& filter,
                                 const ConversationSelection& selection, Page page);

}  // namespace hostgraph
