#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hostgraph {

struct GraphRequest;
struct Question;

struct Route {
  enum class Kind : uint8_t {
    kHealth,
    kReadiness,
    kConsole,
    kOpenApi,
    kStatus,
    kNetworks,
    kMetrics,
    kEvents,
    kContact,
    kSensors,
    kLookup,  // Of one host or edge, which is mostly quick.
    kGraph,
    kAnalytics
  };

  std::string_view method;
  std::string_view pattern;  // A segment in braces matches anything.
  Kind kind = Kind::kGraph;
  Question (*ask)(const GraphRequest&) = nullptr;
};

struct RouteMatch {
  size_t index = 0;                 // Into Routes().
  std::vector<std::string> values;  // What stood in the braces.
};

std::span<const Route> Routes();
std::optional<RouteMatch> MatchRoute(std::span<const std::string> segments);

}  // namespace hostgraph
