#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/http/message.h"

namespace hostgraph {

struct Call;

// The threads that a handler runs on.
enum class Pool : uint8_t {
  kNone,       // The server's own. The handler neither waits nor takes long.
  kQueries,    // With tier=archive it is kArchive instead, and exports have threads of their own.
  kArchive,    // Apart, because ClickHouse may hang.
  kAnalytics,  // One at a time, as each uses all cores.
  kMetrics,    // Apart, so that monitoring works under overload.
};

// Who may ask.
enum class Access : uint8_t {
  kGuarded,  // Whoever has the token, or without one this machine.
  kNoToken,  // The console holds no data, and is where the token is entered.
  kAnyone,   // Probes, which name nothing.
};

struct Route {
  std::string_view method;
  std::string_view pattern;  // A segment in braces matches anything.
  HttpResponse (*handler)(const Call&);
  Pool pool = Pool::kQueries;
  Access access = Access::kGuarded;
  // Tried first, on the server's thread, where handing over would take longer than answering.
  std::optional<HttpResponse> (*quick_handler)(const Call&) = nullptr;
  // Advice for a query that is too large for memory, if this route has any of its own.
  std::string_view to_need_less{};
};

struct RouteMatch {
  size_t index = 0;                 // Into Routes().
  std::vector<std::string> values;  // What stood in the braces.
};

std::span<const Route> Routes();

std::optional<RouteMatch> MatchRoute(std::span<const std::string> segments);

}  // namespace hostgraph
