#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "config/settings.h"
#include "daemon/api/routes.h"
#include "daemon/http/message.h"
#include "daemon/http/target.h"
#include "daemon/store/graph_store.h"
#include "daemon/system/guarded.h"
#include "daemon/system/worker_pool.h"
#include "exporters/prometheus/scrape.h"

namespace hostgraph {

enum class Tier : uint8_t;
struct Scope;
class Analyst;
class Archive;
class ArchiveState;
class History;

// Answers HTTP requests: the probes, the status and quick lookups at once, all else on threads of
// its own. Thread-safe.
class Api {
 public:
  static constexpr size_t kQueryThreads = 4;
  static constexpr size_t kMaxWaitingQueries = 256;

  // What the rest of the daemon knows. No function waits.
  struct Surroundings {
    std::function<Report()> report;
    std::function<std::optional<Time>()> clock;
    std::function<const History*()> history;  // Null without one.
  };

  Api(const Settings& settings, GraphStore& store, Analyst& analyst, MemoryPool& query_memory,
      Surroundings surroundings);
  Api(const Api&) = delete;
  Api& operator=(const Api&) = delete;
  ~Api();

  void Handle(HttpRequest request, Responder respond);
  void Reconfigure(const Settings& settings);

  // Cuts running queries short and waits for them. Those that have not started get no answer.
  void Stop();

 private:
  // A request on its way to an answer.
  struct Call {
    bool AsksArchive() const;

    HttpRequest request;
    Target target;
    RouteMatch match;
    std::shared_ptr<const Settings> settings;
    SteadyClock::time_point arrived;
    Responder respond;
  };

  void Dispatch(const std::shared_ptr<Call>& call);
  void Submit(WorkerPool& pool, const std::shared_ptr<Call>& call,
              HttpResponse (Api::*answer)(const Call&));
  void Finish(const Call& call, HttpResponse response);
  HttpResponse Overloaded(std::string_view message);
  QueryLimits LimitsFor(const Call& call);
  void CountShortfall(std::optional<Shortfall> shortfall);

  // In graph_answers.cc.
  using ViewMaker = absl::FunctionRef<std::unique_ptr<GraphView>(Budget&)>;
  std::string_view TierBeyond(Tier tier) const;
  ArchiveState ReadArchiveState(const Call& call);
  Result<std::pair<Scope, Question>> Understand(const Call& call,
                                                const ArchiveState* archive = nullptr);
  std::optional<HttpResponse> AnswerAtOnce(const Call& call);
  HttpResponse AnswerGraph(const Call& call);
  HttpResponse AnswerFromArchive(const Call& call);
  HttpResponse AnswerFromOutside(const Question& question, const Scope& scope,
                                 const QueryLimits& limits, ViewMaker make_view);
  HttpResponse AnswerAnalytics(const Question& question, const Scope& scope,
                               const QueryLimits& limits, std::optional<ViewMaker> make_view);
  HttpResponse AnswerSensors(const Call& call);
  HttpResponse AnswerContact(const Call& call);

  HttpResponse AnswerEvents(const Call& call);
  HttpResponse AnswerMetrics(const Call& call);

  Guarded<std::shared_ptr<const Settings>> settings_;
  GraphStore& store_;
  Analyst& analyst_;
  MemoryPool& query_memory_;
  Surroundings surroundings_;
  std::unique_ptr<Archive> archive_;  // Null without one.
  PrometheusExporter exporter_;
  std::atomic<bool> stopping_ = false;
  std::atomic<uint64_t> overloads_ = 0;
  Guarded<std::map<std::string_view, uint64_t>> cut_short_;
  WorkerPool queries_{"query", kQueryThreads, kMaxWaitingQueries};
  WorkerPool archive_queries_{"archive query", kQueryThreads, kMaxWaitingQueries};  // It may hang.
  WorkerPool analyses_{"analysis", 1, 16};  // They run one at a time, on all cores.
  WorkerPool scrapes_{"metrics", 1, 16};    // Apart, so that monitoring works under overload.
};

}  // namespace hostgraph
