#include "daemon/api/api.h"

#include "daemon/api/access.h"
#include "daemon/http/target.h"
#include "daemon/storage/archive/clickhouse/client.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

std::vector<std::string_view> RoutePatterns() {
  std::vector<std::string_view> patterns;
  for (const Route& route : Routes()) patterns.push_back(route.pattern);
  return patterns;
}

std::optional<HttpResponse> CheckMethod(const HttpRequest& request, const Route& route) {
  if (request.method == route.method || (request.method == "HEAD" && route.method == "GET")) {
    return std::nullopt;
  }
  HttpResponse refusal =
      HttpResponse::Error(405, fmt::format("{} takes {}", route.pattern, route.method));
  refusal.headers.emplace_back("Allow", route.method == "GET" ? "GET, HEAD" : route.method);
  return refusal;
}

}  // namespace

Api::Api(const Settings& settings, Backend backend)
    : settings_(std::make_shared<const Settings>(settings)),
      backend_(std::move(backend)),
      exporter_(RoutePatterns()) {}

void Api::Handle(HttpRequest request, Responder respond) {
  const std::shared_ptr<const Settings> settings = settings_.Get();
  auto target = Target::Parse(request.target);
  auto match = target ? MatchRoute(target->segments) : std::nullopt;

  std::optional<HttpResponse> refusal = CheckAccess(
      request, match ? Routes()[match->index].access : Access::kGuarded, settings->http);
  if (!refusal && match) refusal = CheckMethod(request, Routes()[match->index]);
  if (refusal) {
    respond(*std::move(refusal));
  } else if (!target) {
    respond(HttpResponse::Error(400, target.error()));
  } else if (!match) {
    const std::string_view path = Split(request.target, '?').front();
    respond(HttpResponse::Error(404,
                                fmt::format("there is no route {}; the nearest is {}", Quoted(path),
                                            NearestSpelling(path, RoutePatterns()))));
  } else {
    Dispatch(match->index,
             {.request = std::move(request),
              .parameters = std::move(target->parameters),
              .path_values = std::move(match->values),
              .settings = settings,
              .arrived = SteadyClock::now(),
              .backend = backend_,
              .counters = counters_,
              .exporter = exporter_,
              .stopping = stopping_},
             std::move(respond));
  }
}

void Api::Reconfigure(const Settings& settings) {
  settings_.Set(std::make_shared<const Settings>(settings));
}

void Api::Stop() {
  stopping_ = true;
  queries_.Stop();
  analyses_.Stop();
  archive_queries_.Stop();
  scrapes_.Stop();
}

void Api::Dispatch(size_t route_index, Call call, Responder respond) {
  const Route& route = Routes()[route_index];
  const auto finish = [this, route_index, arrived = call.arrived,
                       respond = std::move(respond)](HttpResponse response) {
    exporter_.ObserveRequest(route_index, SteadyClock::now() - arrived);
    respond(std::move(response));
  };
  if (route.pool == Pool::kNone) {
    finish(RunHandler(route, call));
  } else if (auto response =
                 route.quick_handler != nullptr ? route.quick_handler(call) : std::nullopt) {
    finish(*std::move(response));
  } else {
    WorkerPool& threads = ThreadsFor(route.pool, call);
    const auto task = [this, &route, finish, waiting = std::make_shared<Call>(std::move(call))] {
      finish(RunHandler(route, *waiting));
    };
    if (!threads.TrySubmit(task)) finish(Overloaded("too many queries are waiting"));
  }
}

WorkerPool& Api::ThreadsFor(Pool pool, const Call& call) {
  if (pool == Pool::kMetrics) return scrapes_;
  if (pool == Pool::kAnalytics) return analyses_;
  return pool == Pool::kArchive || call.AsksArchive() ? archive_queries_ : queries_;
}

HttpResponse Api::RunHandler(const Route& route, const Call& call) {
  try {
    return route.handler(call);
  } catch (const std::bad_alloc&) {
    return Overloaded(
        "the query needs more memory than is free for queries; narrow it, lower limit and "
        "offset, or raise memory_limit");
  } catch (const ArchiveError& error) {
    return HttpResponse::Error(503, fmt::format("the archive cannot be read: {}", error.what()));
  } catch (const StorageError& error) {
    return HttpResponse::Error(503, fmt::format("history cannot be read: {}", error.what()));
  } catch (const std::exception& error) {
    Log(LogLevel::kError, "{} failed: {}", Quoted(call.request.target), error.what());
    return HttpResponse::Error(500, "the query failed; see the log");
  }
}

HttpResponse Api::Overloaded(std::string_view message) {
  counters_.CountOverload();
  return HttpResponse::Error(503, message);
}

}  // namespace hostgraph
