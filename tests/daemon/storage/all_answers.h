#pragma once

#include <string>

#include "core/model/pattern.h"
#include "core/query/edge_selection.h"

namespace hostgraph {

// What one question of each kind asks about.
struct AllQuestions {
  Filter filter;
  Address host;
  Pattern pattern;
  EdgeSelection edges{};  // A view that sums by step must be confined to them.
  Duration step = std::chrono::seconds(3);
  TimeRange baseline{};
};

// As text, so that two views can be compared.
std::string AllAnswers(GraphView& view, const AllQuestions& asked);

}  // namespace hostgraph
