#pragma once

#include "daemon/api/calls/call.h"
#include "daemon/api/route_table.h"
#include "daemon/system/worker_pool.h"
#include "exporters/prometheus/scrape.h"

namespace hostgraph {

// Takes each HTTP request to the handler and the threads that the route table names. Thread-safe.
class Api {
 public:
  static constexpr size_t kQueryThreads = 4;
  static constexpr size_t kMaxWaitingQueries = 256;

  Api(const Settings& settings, Backend backend);

  void Handle(HttpRequest request, Responder respond);
  void Reconfigure(const Settings& settings);

  // Cuts running queries short and waits for them. Those that have not started get no answer.
  void Stop();

 private:
  void Dispatch(size_t route_index, Call call, Responder respond);
  WorkerPool& ThreadsFor(Pool pool, const Call& call);
  // Turns what the handler throws into an error response.
  HttpResponse RunHandler(const Route& route, const Call& call);
  HttpResponse Overloaded(std::string_view message);

  Guarded<std::shared_ptr<const Settings>> settings_;
  Backend backend_;
  PrometheusExporter exporter_;
  CallCounters counters_;
  std::atomic<bool> stopping_ = false;
  WorkerPool queries_{"query", kQueryThreads, kMaxWaitingQueries};
  WorkerPool archive_queries_{"archive query", kQueryThreads, kMaxWaitingQueries};
  WorkerPool analyses_{"analysis", 1, 16};
  WorkerPool scrapes_{"metrics", 1, 16};
};

}  // namespace hostgraph
