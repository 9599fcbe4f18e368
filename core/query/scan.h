#pragma once

#include <optional>

#include "core/query/conversations.h"
#include "core/query/graph_view.h"
#include "core/query/hosts.h"

namespace hostgraph {

// What one reading of all traffic in a range is to give. Each edge, host and conversation is
// visited once, in no particular order.
struct Scan {
  struct Conversations {
    ConversationVisitor visit;
    LabelFilter labels{};
    std::optional<TimeRange> baseline{};  // As for ForEachConversation.
  };

  Filter filter;  // Its labels are for the edges and the hosts.
  std::optional<GraphView::EdgeVisitor> edges{};
  std::optional<HostRowVisitor> hosts{};
  std::optional<Conversations> conversations{};
};

}  // namespace hostgraph
