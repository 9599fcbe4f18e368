#include "daemon/api/routes.h"

#include <array>

#include "daemon/api/graph_routes.h"

namespace hostgraph {
namespace {

constexpr Route Get(std::string_view pattern, Route::Kind kind) {
  return {.method = "GET", .pattern = pattern, .kind = kind};
}
constexpr Route Get(std::string_view pattern, decltype(Route::ask) ask) {
  return {.method = "GET", .pattern = pattern, .ask = ask};
}
constexpr Route Lookup(std::string_view pattern, decltype(Route::ask) ask) {
  return {.method = "GET", .pattern = pattern, .kind = Route::Kind::kLookup, .ask = ask};
}
constexpr Route Analytics(std::string_view pattern, decltype(Route::ask) ask) {
  return {.method = "GET", .pattern = pattern, .kind = Route::Kind::kAnalytics, .ask = ask};
}
constexpr Route Post(std::string_view pattern, decltype(Route::ask) ask) {
  return {.method = "POST", .pattern = pattern, .ask = ask};
}

constexpr std::array kRoutes{
    Get("/healthz", Route::Kind::kHealth),
    Get("/readyz", Route::Kind::kReadiness),
    Get("/metrics", Route::Kind::kMetrics),
    Get("/v1/status", Route::Kind::kStatus),
    Get("/v1/networks", Route::Kind::kNetworks),
    Get("/v1/hosts", AskHosts),
    Lookup("/v1/hosts/{host}", AskHost),
    Get("/v1/hosts/{host}/peers", AskPeers),
    Get("/v1/hosts/{host}/services", AskServices),
    Get("/v1/hosts/{host}/reachable", AskReachable),
    Get("/v1/edges", AskEdges),
    Lookup("/v1/edges/{src}/{dst}", AskEdge),
    Get("/v1/timeline", AskTimeline),
    Get("/v1/reach", AskReach),
    Post("/v1/subgraph", AskSubgraph),
    Post("/v1/periods", AskPeriods),
    Post("/v1/match", AskMatch),
    Get("/v1/hosts/{host}/triangles", AskTriangles),
    Analytics("/v1/analytics/pagerank", AskPageRank),
    Analytics("/v1/analytics/betweenness", AskBetweenness),
    Analytics("/v1/analytics/components", AskComponents),
    Analytics("/v1/analytics/triangles", AskTriangleCount),
    Get("/v1/contacts/{src}/{dst}", Route::Kind::kContact),
    Get("/v1/events", Route::Kind::kEvents),
    Get("/v1/sensors", Route::Kind::kSensors),
    Get("/openapi.json", Route::Kind::kOpenApi),
    Get("/", Route::Kind::kConsole),
    Get("/console.js", Route::Kind::kConsole),
    Get("/console.css", Route::Kind::kConsole),
};

std::optional<std::vector<std::string>> ValuesIn(std::string_view pattern,
                                                 std::span<const std::string> segments) {
  std::vector<std::string> values;
  for (const std::string& segment : segments) {
    if (pattern.size() <= 1) return std::nullopt;
    const std::string_view wanted = pattern.substr(1, pattern.find('/', 1) - 1);
    pattern.remove_prefix(1 + wanted.size());
    if (wanted.starts_with('{')) {
      values.push_back(segment);
    } else if (wanted != segment) {
      return std::nullopt;
    }
  }
  if (pattern.size() > 1) return std::nullopt;
  return values;
}

}  // namespace

std::span<const Route> Routes() { return kRoutes; }

std::optional<RouteMatch> MatchRoute(std::span<const std::string> segments) {
  for (size_t index = 0; index < kRoutes.size(); ++index) {
    if (auto values = ValuesIn(kRoutes[index].pattern, segments)) {
      return RouteMatch{.index = index, .values = *std::move(values)};
    }
  }
  return std::nullopt;
}

}  // namespace hostgraph
