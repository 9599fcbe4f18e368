#include "daemon/api/api.h"

#include "core/query/window_view.h"
#include "daemon/api/events.h"
#include "daemon/api/files.h"
#include "daemon/api/question.h"
#include "daemon/api/status.h"
#include "daemon/archive/archive.h"
#include "daemon/http/access.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

std::vector<std::string_view> RoutePatterns() {
  std::vector<std::string_view> patterns;
  for (const Route& route : Routes()) patterns.push_back(route.pattern);
  return patterns;
}

bool IsProbe(const Route& route) {
  return route.kind == Route::Kind::kHealth || route.kind == Route::Kind::kReadiness;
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

std::optional<HttpResponse> RefuseParameters(const Target& target) {
  const Result<> valid = Parameters(target.parameters).Finish();
  return valid ? std::nullopt : std::optional(HttpResponse::Error(400, valid.error()));
}

}  // namespace

Api::Api(const Settings& settings, GraphStore& store, Analyst& analyst, MemoryPool& query_memory,
         Surroundings surroundings)
    : settings_(std::make_shared<const Settings>(settings)),
      store_(store),
      analyst_(analyst),
      query_memory_(query_memory),
      surroundings_(std::move(surroundings)),
      archive_(settings.archive.url.empty() ? nullptr
                                            : std::make_unique<Archive>(settings.archive)),
      exporter_(RoutePatterns()),
      cut_short_({{"time_limit", 0}, {"live_traffic", 0}, {"client_gone", 0}}) {}

Api::~Api() = default;

void Api::Handle(HttpRequest request, Responder respond) {
  const std::shared_ptr<const Settings> settings = settings_.Get();
  auto target = Target::Parse(request.target);
  auto match = target ? MatchRoute(target->segments) : std::nullopt;

  std::optional<HttpResponse> refusal;
  if (!match || !IsProbe(Routes()[match->index])) refusal = CheckAccess(request, settings->http);
  // The console holds no data, and is where a token is entered.
  const bool is_console = match && Routes()[match->index].kind == Route::Kind::kConsole;
  if (is_console && refusal && refusal->status == 401) refusal.reset();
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
    Dispatch(std::make_shared<Call>(Call{.request = std::move(request),
                                         .target = *std::move(target),
                                         .match = *std::move(match),
                                         .settings = settings,
                                         .arrived = SteadyClock::now(),
                                         .respond = std::move(respond)}));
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

void Api::Dispatch(const std::shared_ptr<Call>& call) {
  switch (Routes()[call->match.index].kind) {
    case Route::Kind::kHealth:
      Finish(*call, HttpResponse::Of(HttpResponse::kJson, "{\"status\":\"ok\"}\n"));
      break;
    case Route::Kind::kReadiness:
      Finish(*call, ReadinessResponse(surroundings_.report()));
      break;
    case Route::Kind::kConsole:
    case Route::Kind::kOpenApi:
      Finish(*call, FileResponse(Routes()[call->match.index].pattern));
      break;
    case Route::Kind::kStatus:
      Finish(*call,
             RefuseParameters(call->target).value_or(StatusResponse(surroundings_.report())));
      break;
    case Route::Kind::kNetworks:
      Finish(*call,
             RefuseParameters(call->target).value_or(NetworksResponse(call->settings->networks)));
      break;
    case Route::Kind::kMetrics:
      Submit(scrapes_, call, &Api::AnswerMetrics);
      break;
    case Route::Kind::kEvents:
      Submit(queries_, call, &Api::AnswerEvents);
      break;
    case Route::Kind::kContact:
      Submit(queries_, call, &Api::AnswerContact);
      break;
    case Route::Kind::kSensors:
      Submit(archive_queries_, call, &Api::AnswerSensors);
      break;
    case Route::Kind::kAnalytics:
      Submit(analyses_, call, &Api::AnswerGraph);
      break;
    case Route::Kind::kLookup:
      if (auto response = AnswerAtOnce(*call)) {
        Finish(*call, *std::move(response));
        break;
      }
      [[fallthrough]];
    case Route::Kind::kGraph:
      Submit(call->AsksArchive() ? archive_queries_ : queries_, call, &Api::AnswerGraph);
      break;
  }
}

void Api::Submit(WorkerPool& pool, const std::shared_ptr<Call>& call,
                 HttpResponse (Api::*answer)(const Call&)) {
  const bool accepted = pool.TrySubmit([this, call, answer] {
    HttpResponse response;
    try {
      response = (this->*answer)(*call);
    } catch (const std::bad_alloc&) {
      response = Overloaded(
          "the query needs more memory than is free for queries; narrow it, lower limit and "
          "offset, or raise memory_limit");
    } catch (const ArchiveError& error) {
      response =
          HttpResponse::Error(503, fmt::format("the archive cannot be read: {}", error.what()));
    } catch (const StorageError& error) {
      response = HttpResponse::Error(503, fmt::format("history cannot be read: {}", error.what()));
    } catch (const std::exception& error) {
      Log(LogLevel::kError, "{} failed: {}", Quoted(call->request.target), error.what());
      response = HttpResponse::Error(500, "the query failed; see the log");
    }
    Finish(*call, std::move(response));
  });
  if (!accepted) Finish(*call, Overloaded("too many queries are waiting"));
}

void Api::Finish(const Call& call, HttpResponse response) {
  exporter_.ObserveRequest(call.match.index, SteadyClock::now() - call.arrived);
  call.respond(std::move(response));
}

HttpResponse Api::Overloaded(std::string_view message) {
  ++overloads_;
  return HttpResponse::Error(503, message);
}

QueryLimits Api::LimitsFor(const Call& call) {
  return {.deadline = call.arrived + call.settings->http.query_timeout,
          .abandoned = [this, &call] { return stopping_ || call.request.client_gone(); },
          .memory = &query_memory_};
}

void Api::CountShortfall(std::optional<Shortfall> shortfall) {
  std::string_view reason;
  if (shortfall == Shortfall::kAbandoned) reason = "client_gone";
  if (shortfall == Shortfall::kTimeLimit) reason = "time_limit";
  if (shortfall == Shortfall::kYielded) reason = "live_traffic";
  if (!reason.empty()) cut_short_.With([&](auto& counts) { ++counts[reason]; });
}

HttpResponse Api::AnswerEvents(const Call& call) {
  return EventsResponse(Parameters(call.target.parameters), store_.alerts(), &query_memory_);
}

HttpResponse Api::AnswerMetrics(const Call& call) {
  QueryLimits limits = LimitsFor(call);
  limits.memory = nullptr;  // metrics.top bounds it.
  Leaders leaders;
  CountShortfall(store_.Read(limits, [&](const Graph& graph, Budget& budget) {
    WindowView view(graph.window, budget);
    leaders = Leaders::Of(view, call.settings->metrics.top);
  }));
  Report report = surroundings_.report();
  report.http_refusals["overloaded"] = overloads_;
  report.queries_cut_short = cut_short_.Get();
  return HttpResponse::Of(PrometheusExporter::kContentType,
                          exporter_.Scrape(report, leaders, store_.NetworkPairs()));
}

}  // namespace hostgraph
